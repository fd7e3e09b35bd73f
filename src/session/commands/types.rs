//! Types: `:type`, `:typing`, `:explore typing` and `:safety`.

use std::rc::Rc;

use super::{Access, Argument, Call, Command, Takes};
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::Snippet;
use crate::base::watch::{self, Halt};
use crate::check::Safety;
use crate::derivation::Explorer;
use crate::doc::{Doc, Role};
use crate::language::{Ending, Program, Runner, Stepper, Strategy, Style, Watched};
use crate::ml::syntax::{self, Reader};
use crate::ml::term::{Def, Env, Kind, PatternKind, Scope, Term, Type};
use crate::ml::types::{Question, Stop};
use crate::session::Session;
use crate::session::reading::{Subject, expression_if_name};
use crate::session::viewpoint::{LINE_ROOM, NODE_ROOM, Viewpoint};
use crate::view::{Body, LineKind, Outcome, Reply, Status, Trace};

pub(super) const COMMANDS: &[Command] = &[
    Command {
        name: "type",
        argument: Argument::Needed("e"),
        access: Access::Shows,
        summary: "the principal type; `:set typecheck on` checks every input",
        example: ":type \\f g x. f (g x)\n:type \\r. r.age + 1",
        takes: Takes::Code,
        run: |session, call| session.type_of(call.argument),
    },
    Command {
        name: "typing",
        argument: Argument::Needed("[x:τ, … |-] e [: τ]"),
        access: Access::Shows,
        summary: "the typing derivation, blocked where a rule fails; see `:rules typing`",
        example: ":typing x:int |- x * x\n:typing if 1 then 2 else 3",
        takes: Takes::Code,
        run: |session, call| {
            let explorer = session.grow_typing(call.argument)?;
            let has_claim = session.read_question(call.argument).is_ok_and(|question| question.claimed.is_some());
            let reply = session.show_tree(explorer)?;
            let is_refuted = matches!(&*reply.body, Body::Derivation(tree) if tree.status == Status::Blocked);
            Ok(Reply { has_failed_inside: has_claim && is_refuted, ..reply })
        },
    },
    Command {
        name: "safety",
        argument: Argument::Needed("e"),
        access: Access::Shows,
        summary: "a trace with the type at each step: progress and preservation",
        example: ":safety let r = ref 1 in !r + 1\n:safety (\\x. x + 1) true",
        takes: Takes::Code,
        run: safety,
    },
];

/// A strategy, and the program that it has made of a term.
type Adopted = (Rc<dyn Strategy>, Box<dyn Program>);

/// The `e` of `:explore typing e`, if that is the command.
pub(super) fn after_typing(argument: &Snippet) -> Option<Snippet> {
    let rest = argument.text().strip_prefix("typing")?;
    let is_word = !rest.starts_with(|next: char| next.is_alphanumeric() || ['_', '\'', '@'].contains(&next));
    is_word.then(|| argument.slice(argument.span.end() - rest.len(), argument.span.end()))
}

impl Session {
    pub(in crate::session) fn type_of(&mut self, text: &Snippet) -> Result<Reply, Error> {
        if let Some(program) = self.read_own_typing(text)? {
            return self.own_type(&*program);
        }
        let term = self.read_term(text)?;
        let checked = self.check_types(text, |checker, store| Ok([checker.expression(&term, store)?].into()))?;
        let subject = self.viewpoint().printer(NODE_ROOM).term(&term);
        let shown = checked.types.into_iter().next().unwrap_or_default();
        Ok(Body::Type { subject, ty: shown.ty, note: shown.note }.into())
    }

    /// A typing derivation at its first event. It has been grown already, so that each node shows
    /// its final type and not what was known when it finished.
    pub(super) fn plant_typing(&mut self, text: &Snippet) -> Result<Explorer, Error> {
        if text.text().is_empty() {
            return Err(
                Error::usage("`:explore typing` needs a term after it").hint("try `:explore typing \\x. x + 1`")
            );
        }
        let mut explorer = self.grow_typing(text)?;
        explorer.go_to(1, self.state.settings.view_budget());
        Ok(explorer)
    }

    /// The derivation of `e` or `x:τ, … |- e`, as far as the limit allows.
    pub(in crate::session) fn grow_typing(&mut self, text: &Snippet) -> Result<Explorer, Error> {
        if let Some(program) = self.read_own_typing(text)? {
            let mut explorer = Explorer::new(program.derive(self.state.settings.style)?);
            explorer.go_to(u64::MAX, self.state.settings.view_budget());
            return Ok(explorer);
        }
        let question = self.read_question(text)?;
        let (view, frames) = (self.viewpoint(), self.state.settings.style == Style::Frames);
        let tree = self.checker()?.derivation(&question, &self.state.store, frames);
        let mut explorer = Explorer::new(tree.map_err(|stop| stop.error(&view.printer(LINE_ROOM)))?);
        explorer.go_to(u64::MAX, view.settings.view_budget());
        Ok(explorer)
    }

    /// Reads `[Γ ⊢] e [: τ]`.
    fn read_question(&mut self, text: &Snippet) -> Result<Question, Error> {
        let (given, text) = match self.split(text, &["|-", "⊢"]) {
            Some((context, rest)) => (self.read(|reader| reader.context(&context))?, rest),
            None => (Vec::new(), text.clone()),
        };
        let names: Vec<Name> = given.iter().map(|(name, _)| name.clone()).collect();
        let (text, claimed) = self.claimed_type(&text, &names).map_or((text, None), |(term, ty)| (term, Some(ty)));
        let term = self.read(|reader| reader.term_under(&text, &names))?;
        let term = if given.is_empty() { as_written(term, &self.state.scope)? } else { term };
        Ok(Question { given, term, claimed })
    }

    /// The two sides of `e : τ`. A binder may have a `:` too, but what comes before that is no term.
    fn claimed_type(&self, text: &Snippet, bound: &[Name]) -> Option<(Snippet, Type)> {
        let colon = syntax::separators(text, self.state.lexis(), &[":"]).pop()?;
        let mut reader = Reader::new(self.state.notation, &self.state.scope);
        reader.term_under(&text.before(colon), bound).ok()?;
        Some((text.before(colon), reader.written_type(&text.after(colon)).ok()?))
    }

    /// The verdict on `:assert [Γ ⊢] e : τ`, if that is what is claimed.
    pub(super) fn assert_type(&mut self, text: &Snippet) -> Option<Result<Option<Doc>, Error>> {
        syntax::separators(text, self.state.lexis(), &[":"]).pop()?;
        if self.read_subject(text).is_ok() {
            return None;
        }
        let question = self.read_question(text).ok().filter(|question| question.claimed.is_some())?;
        let verdict = self.checker().map_err(Stop::from).and_then(|mut it| it.answer(&question, &self.state.store));
        let view = self.viewpoint();
        let printer = view.printer(LINE_ROOM);
        Some(match verdict {
            Ok(_) => Ok(None),
            Err(Stop::Fault(fault)) if !fault.is_limit() => Ok(Some(Doc::prose(Role::Plain, &fault.briefly(&printer)))),
            Err(stop) => Err(stop.error(&printer).within(text)),
        })
    }

    /// The current strategy if it takes small steps on this term, or else one that passes arguments
    /// alike and does.
    fn stepping_strategy(&self, term: &Term) -> Result<Adopted, Error> {
        let state = &self.state;
        let alike = state.strategies.iter().filter(|other| other.info().meaning == state.strategy.info().meaning);
        for strategy in [&state.strategy].into_iter().chain(alike) {
            if let Ok(program) = strategy.adopt(term, &Env::default(), &state.context())
                && let Watched::Steps(stepper) = program.watch()?
                && stepper.term()?.as_term().is_some()
            {
                return Ok((strategy.clone(), program));
            }
        }
        watch::check()?;
        Err(Error::usage("`:safety` needs a small-step strategy").hint("use `:eager` or `:lazy`"))
    }
}

/// For one name, its definition with its annotations, which its expression has lost.
fn as_written(term: Term, scope: &Scope) -> Result<Term, Halt> {
    let Kind::Def(def) = term.kind() else { return Ok(term) };
    let (definition, index) = &def.origin;
    if definition.bindings.iter().any(|(pattern, _)| pattern.as_name().is_none()) {
        return Ok(def.expression());
    }
    let (pattern, body) = &definition.bindings[*index];
    if !definition.recursive {
        return Ok(match pattern.kind() {
            PatternKind::Annot(_, ty) => Term::new(Kind::Annot(body.clone(), ty.clone())),
            _ => body.clone(),
        });
    }
    // It binds its own name, and the others of its group stay names.
    let group = scope.all().iter().filter(|other| Rc::ptr_eq(&other.origin.0, definition));
    let mut names: Vec<Term> = group.map(Def::term).collect();
    names[*index] = Term::new(Kind::Var(0));
    Ok(Term::new(Kind::Rec(pattern.clone(), body.instantiate(&names)?)))
}

fn safety(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    let term = match session.read_subject(call.argument)? {
        Subject::Own(program) => return session.own_safety(program),
        Subject::Ml(term) => term,
    };
    let (strategy, program) = session.stepping_strategy(&expression_if_name(term.clone()))?;
    let stand_in = (strategy.info().name != session.strategy())
        .then(|| format!("These are the steps of `{}`: `{}` has none here.", strategy.info().name, session.strategy()));
    let (knowledge, store) = (session.state.knowledge.clone(), session.state.store.clone());
    session.show_view(move |view| {
        let safety = Safety::new(&knowledge, strategy.info().meaning, &term, &store);
        let safety = safety.map_err(|stop| stop.error(&view.printer(LINE_ROOM)))?;
        let mut trace = view.trace(strategy.info(), &*program)?;
        trace.remarks.extend(stand_in.iter().map(|remark| Doc::prose(Role::Faint, remark)));
        if let Watched::Steps(stepper) = program.watch()?
            && trace.end.outcome != Outcome::Interrupted
        {
            annotate(&mut trace, safety, stepper, view);
        }
        Ok(Body::Trace(trace).into())
    })
}

/// Takes a trace's steps again, hidden and omitted ones too, to type each and give the verdict.
fn annotate(trace: &mut Trace, mut safety: Safety, stepper: Box<dyn Stepper>, view: &Viewpoint) {
    let (mut runner, mut printer) = (Runner::new(stepper), view.printer(NODE_ROOM));
    trace.start.notes.extend(safety.note(&mut printer));
    let mut lines = trace.lines.iter_mut().filter(|line| matches!(line.kind, LineKind::Step(_))).peekable();
    let mut follow = || -> Result<(), Ending> {
        while runner.step(view.settings.view_budget())? {
            safety.observe(runner.steps(), runner.stepper())?;
            if let Some(line) = lines.next_if(|line| line.kind == LineKind::Step(runner.steps())) {
                line.state.notes.extend(safety.note(&mut printer));
            }
        }
        Ok(())
    };
    let stopped = follow().err();
    let ending = runner.report(stopped, None).ending;
    trace.remarks.extend(safety.verdict(&ending, &mut printer));
}
