//! Call by need, by the rules of `rules::small::heap`.

use std::rc::Rc;

use super::closure::{Closure, Env, State, Thunk};
use super::machine::{Focus, Frame, Machine, Moved, Stop};
use super::pool::Id;
use crate::base::name::Name;
use crate::ml::rules::Passing;
use crate::ml::term::{Def, Kind};

impl<'a> Machine<'a> {
    /// By need, a thunk for a closure that cannot be copied as it is. `rec x = e` is one thunk,
    /// which `x` names.
    #[inline(always)]
    pub(super) fn delay(&mut self, name: &'a Name, closure: Closure<'a>) -> Closure<'a> {
        if self.passing != Passing::Need || self.memory.is_copyable(closure) {
            return closure;
        }
        let thunk = self.new_thunk(name, closure);
        if let Closure::Code(code, env) = closure
            && let Kind::Rec(_, body) = code.kind()
        {
            self.memory.thunks[thunk].state = State::Delayed(self.close_with(body, env, Closure::Thunk(thunk)));
        }
        Closure::Thunk(thunk)
    }

    pub(super) fn thunk_for_name(&mut self, def: &'a Rc<Def>) -> Closure<'a> {
        if let Some(&(_, thunk)) = self.names.get(&def.address()) {
            return Closure::Thunk(thunk);
        }
        let expression = self.expression_of(def);
        let thunk = self.new_thunk(&def.name, expression);
        self.names.insert(def.address(), (def, thunk));
        Closure::Thunk(thunk)
    }

    #[inline(always)]
    fn new_thunk(&mut self, name: &'a Name, closure: Closure<'a>) -> Id {
        self.newest_thunk.0 += 1;
        self.memory.thunks.add(Thunk { state: State::Delayed(closure), loc: self.newest_thunk, name })
    }

    /// Gives a thunk's value if it has one, and otherwise starts on its closure.
    #[inline(always)]
    pub(super) fn force(&mut self, thunk: Id) -> Moved<'a> {
        match self.memory.thunks[thunk].state {
            State::Done(value) => Ok(Focus::Value(value)),
            State::Delayed(closure) => {
                self.memory.thunks[thunk].state = State::Forcing;
                self.frames.push(Frame::Force(thunk));
                Ok(Focus::Eval(closure))
            }
            State::Forcing => Err(Box::new(Stop::Unexplained)),
        }
    }

    #[inline(always)]
    pub(super) fn overwrite(&mut self, thunk: Id, value: Closure<'a>) -> Focus<'a> {
        self.memory.thunks[thunk].state = State::Done(value);
        Focus::Value(value)
    }

    /// e₁ :: e₂ | H ⟶ x₁ :: x₂ | H, x₁ ↦ e₁, x₂ ↦ e₂
    ///
    /// By name, or with no work left in its parts, a form is a value as it is.
    #[inline(always)]
    pub(super) fn share(&mut self, form: Closure<'a>) -> Focus<'a> {
        let has_work = self.passing == Passing::Need && !self.memory.is_copyable(form);
        let Some(code) = self.memory.code(form).filter(|code| has_work && code.kind().is_constructor()) else {
            return Focus::Value(form);
        };
        let mut parts = self.memory.parts(form);
        for (index, part) in parts.iter_mut().enumerate() {
            let name = match (code.kind(), index) {
                (Kind::Cons(..), 0) => &self.templates.head,
                (Kind::Cons(..), _) => &self.templates.tail,
                _ => &self.templates.part,
            };
            *part = self.delay(name, *part);
        }
        let shared = self.memory.form(code, Env::EMPTY, parts);
        self.step_to(Closure::Form(shared))
    }

    /// Keeps `depth` frames. A thunk that was being forced would only jump again, so it holds `jump`.
    pub(super) fn discard_frames(&mut self, depth: usize, jump: Closure<'a>) {
        for frame in self.frames.drain(depth..) {
            if let Frame::Force(thunk) = frame {
                self.memory.thunks[thunk].state = State::Delayed(jump);
            }
        }
    }
}
