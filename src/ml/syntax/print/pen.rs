//! The state of printing one term, and the parts that print alike in every notation.

use std::ops::Range;
use std::rc::Rc;

use super::Printer;
use super::binders::Binders;
use super::ml::Place;
use crate::base::deep::grow;
use crate::base::int::Int;
use crate::base::list::List;
use crate::base::name::Name;
use crate::base::watch;
use crate::base::words::subscript;
use crate::doc::{Breaks, Doc, Role, to_ascii};
use crate::ml::syntax::Notation;
use crate::ml::syntax::literals::spelt;
use crate::ml::term::{Def, Env, Gap, Kind, Literal, Meaning, Pattern, Term};

pub(super) struct Pen<'p, 'a> {
    pub printer: &'p mut Printer<'a>,
    pub doc: Doc,
    pub binders: Binders,
    /// The number of each enclosing binder, the innermost last.
    pub bound: Vec<u32>,
    pub outside: Outside,
    /// The number of the next variable in the pattern that is being written.
    pub next_binder: u32,
    /// The numbers of the variables that the pattern has shown so far.
    pub written_binders: Vec<u32>,
    /// Those that the right side of an or-pattern is yet to show again, the next last.
    pub repeated_binders: Vec<u32>,
    /// The offset at which `x = e` would read as a definition or a union.
    pub equals_misreads_at: usize,
    /// The environment that is being listed, whose names hide defined ones.
    pub hiding: Env,
    /// The binders around the hole of a frame.
    around_hole: Vec<u32>,
    is_halted: bool,
}

/// What names the variables that point out of a term.
pub(super) enum Outside {
    Binders(List<Name>),
    Env(Env),
}

/// The scope of some binders, to be closed by [`Pen::leave`].
pub(super) struct Entered {
    scope: usize,
    outer: usize,
}

/// How far out to look for a binder that hides the one that a variable means.
const MAX_HIDERS: usize = 256;
/// Once a term has filled a very large room, the next ones in the reply will too, so they get less.
const ROOM_AFTER_OVERFLOW: usize = 64 << 10;
/// A number of more digits is not converted only to be cut.
const MAX_DIGITS_TO_CUT: usize = 100_000;

impl Default for Outside {
    fn default() -> Outside {
        Outside::Binders(List::default())
    }
}

impl Outside {
    fn name(&self, index: usize) -> Option<Name> {
        let name_at = |index| match self {
            Outside::Binders(names) => names.get(index),
            Outside::Env(env) => env.get(index).map(|binding| &binding.name),
        };
        let name = name_at(index)?;
        let hiders = (0..index.min(MAX_HIDERS)).filter(|&nearer| name_at(nearer) == Some(name)).count();
        Some(hiders.checked_sub(1).map_or_else(|| name.clone(), |attempt| name.variant(attempt)))
    }
}

impl<'p, 'a> Pen<'p, 'a> {
    pub(super) fn new(printer: &'p mut Printer<'a>, outside: Outside) -> Pen<'p, 'a> {
        let (doc, binders, bound, hiding, around_hole) = Default::default();
        let (next_binder, equals_misreads_at, is_halted) = Default::default();
        let (written_binders, repeated_binders) = Default::default();
        Pen {
            printer,
            doc,
            binders,
            bound,
            outside,
            next_binder,
            written_binders,
            repeated_binders,
            equals_misreads_at,
            hiding,
            around_hole,
            is_halted,
        }
    }

    /// The text, with a new name for each binder that would capture; and the names bound around its hole.
    pub(super) fn finish(self) -> (Doc, Vec<Name>) {
        if self.doc.text().len() >= self.printer.room {
            self.printer.room = self.printer.room.min(ROOM_AFTER_OVERFLOW);
        }
        let (notation, scope, names) = (self.printer.notation, self.printer.scope, &self.printer.names);
        let is_taken = |name: &str| scope.get(name).is_some() || names.is_invented(name);
        let renamings = self.binders.renamings(|name| notation.can_spell(name), is_taken);
        let name_of = |&id: &u32| renamings.get(&id).map_or(self.binders.name(id), |(_, new)| new).clone();
        let around_hole = self.around_hole.iter().map(name_of).collect();
        if renamings.is_empty() {
            return (self.doc, around_hole);
        }
        let mut in_order: Vec<_> = renamings.iter().filter(|(_, (old, _))| notation.can_spell(old)).collect();
        in_order.sort_unstable();
        self.printer.renamed.extend(in_order.into_iter().map(|(_, names)| names.clone()));
        let doc = self.doc.respell(|role, _| match role {
            Role::Binder(id) | Role::Variable(id) => renamings.get(&id).map(|(_, new)| new.to_string()),
            _ => None,
        });
        (doc, around_hole)
    }

    /// Writes under the innermost `count` of these binders, which are renamed as they would be if shown.
    pub(super) fn under(&mut self, names: &List<Name>, count: u32, write: impl FnOnce(&mut Self)) {
        let names: Vec<&Name> = names.iter().take(MAX_HIDERS.min(count as usize)).collect();
        if let Outside::Binders(outer) = &mut self.outside {
            *outer = names.iter().fold(&*outer, |rest, _| rest.split().map_or(rest, |(_, rest)| rest)).clone();
        }
        let binders = self.binders.declare(names.into_iter().rev(), false);
        self.within(binders, write);
    }

    pub(super) fn is(&self, notation: Notation) -> bool {
        self.printer.notation == notation
    }

    pub(super) fn is_prefix(&self) -> bool {
        matches!(self.printer.notation, Notation::Sexp | Notation::Abt | Notation::Racket)
    }

    pub(super) fn whole_term(&mut self, term: &Term) {
        if self.is_prefix() { self.form_term(term) } else { self.term(term, Place::ALONE) }
    }

    /// As [`Pen::whole_term`], even if the term has an abbreviation.
    pub(super) fn unabbreviated(&mut self, term: &Term) {
        if self.is_prefix() { self.form_of(term) } else { self.shape(term, Place::ALONE) }
    }

    /// Writes `…` if there is no room left, and says so.
    pub(super) fn elides(&mut self) -> bool {
        let is_full = self.is_full();
        if is_full {
            self.gap(Gap::Elided);
        }
        is_full
    }

    pub(super) fn is_full(&mut self) -> bool {
        self.is_halted = self.is_halted || watch::poll().is_err();
        self.is_halted || self.doc.text().len() >= self.printer.room
    }

    /// Writes items with `between` them, until one `…` stands for all that there is no room for.
    pub(super) fn each<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut between: impl FnMut(&mut Self),
        mut write: impl FnMut(&mut Self, T),
    ) {
        for (index, item) in items.into_iter().enumerate() {
            if index > 0 {
                between(self);
            }
            if self.elides() {
                break;
            }
            grow(|| write(self, item));
        }
    }

    pub(super) fn comma(&mut self) {
        self.doc.plain(",").space();
    }

    pub(super) fn bar(&mut self) {
        self.doc.space().put(Role::Symbol, "|").plain(" ");
    }

    pub(super) fn space(&mut self) {
        self.doc.space();
    }

    pub(super) fn keyword(&mut self, word: &str) -> &mut Doc {
        self.doc.put(Role::Keyword, word)
    }

    /// Numbers a pattern's variables, which must be written next.
    pub(super) fn declare(&mut self, pattern: &Pattern, must_be_new: bool) -> Range<u32> {
        let binders = self.binders.declare(pattern.names(), must_be_new);
        self.next_binder = binders.start;
        binders
    }

    pub(super) fn binder(&mut self, name: &Name) {
        let binder = self.repeated_binders.pop().unwrap_or_else(|| {
            self.next_binder += 1;
            self.next_binder - 1
        });
        self.written_binders.push(binder);
        self.doc.put(Role::Binder(binder), name);
    }

    pub(super) fn enter(&mut self, binders: Range<u32>) -> Entered {
        let entered = Entered { scope: self.binders.open(binders.clone()), outer: self.bound.len() };
        self.bound.extend(binders);
        entered
    }

    pub(super) fn leave(&mut self, entered: Entered) {
        self.binders.close(entered.scope);
        self.bound.truncate(entered.outer);
    }

    /// Writes in the scope of some binders.
    pub(super) fn within(&mut self, binders: Range<u32>, write: impl FnOnce(&mut Self)) {
        let scope = self.enter(binders);
        write(self);
        self.leave(scope);
    }

    pub(super) fn is_abbreviated(&self, term: &Term) -> bool {
        self.printer.abbreviations.contains_key(&term.address())
    }

    /// What a term is, unless it prints as a name instead.
    pub(super) fn visible<'t>(&self, term: &'t Term) -> Option<&'t Kind> {
        (!self.is_abbreviated(term)).then(|| term.kind())
    }

    /// Writes the term's abbreviation if it has one, and says so.
    pub(super) fn abbreviates(&mut self, term: &Term) -> bool {
        let name = self.printer.abbreviation(term);
        name.inspect(|name| self.invented(Role::Name, name)).is_some()
    }

    /// Writes a name that the printer has made up, which no binder may capture.
    pub(super) fn invented(&mut self, role: Role, name: &str) {
        self.shield(name);
        self.doc.put(role, name);
    }

    fn shield(&mut self, name: &str) {
        self.binders.use_outside(name);
        if !name.is_ascii() {
            self.binders.use_outside(&to_ascii(name));
        }
    }

    /// The term, or what it stands for if it is a name that this notation would misread.
    pub(super) fn spellable<'t>(&self, mut term: &'t Term) -> &'t Term {
        while let Kind::Def(def) = term.kind()
            && !(def.is_recursive() || def.is_library())
            && !self.printer.notation.can_spell(&def.name)
            && let Some(expression) = def.behind(Meaning::Expression)
        {
            term = expression;
        }
        term
    }

    /// The parts of `a :: b :: rest`, where `rest` is `None` if it is `[]`.
    pub(super) fn conses<'t>(&self, head: &'t Term, mut rest: &'t Term) -> (Vec<&'t Term>, Option<&'t Term>) {
        let mut heads = vec![head];
        while let Some(Kind::Cons(head, tail)) = self.visible(rest) {
            heads.push(head);
            rest = tail;
        }
        (heads, Some(rest).filter(|rest| !matches!(rest.kind(), Kind::Nil)))
    }

    /// The function and then the arguments of `f a b`.
    pub(super) fn spine<'t>(&self, mut function: &'t Term, argument: &'t Term) -> Vec<&'t Term> {
        let mut spine = vec![argument];
        while let Some(Kind::App(inner, argument)) = self.visible(function)
            && (self.is_prefix() || self.as_infix(function).is_none())
        {
            spine.push(argument);
            function = inner;
        }
        spine.push(function);
        spine.reverse();
        spine
    }

    /// Writes a form that is spelled alike in every notation.
    pub(super) fn leaf(&mut self, kind: &Kind) {
        match kind {
            Kind::Var(index) => self.variable(*index as usize),
            Kind::Free(name) => self.global_name(name),
            Kind::Def(def) => self.defined_name(def),
            Kind::Loc(loc) => {
                let name = self.printer.location(*loc);
                self.invented(Role::Meta, name.text());
            }
            Kind::Thunk(loc, variable) => {
                let (stem, number) = (self.printer.thunk_stem(*loc, variable), subscript(loc.0));
                self.shield(&format!("{stem}{number}"));
                self.doc.put(Role::Name, &stem).put(Role::Meta, &number);
            }
            Kind::Closure(code, env) => self.closure(code, env),
            Kind::Continuation(_, context) => {
                self.doc.put(Role::Symbol, "⟨").begin(0, Breaks::AsNeeded);
                self.whole_term(context);
                self.doc.end().put(Role::Symbol, "⟩");
            }
            Kind::Gap(gap) => self.gap(*gap),
            _ => unreachable!("each notation spells this form itself"),
        }
    }

    pub(super) fn variable_name(&self, index: usize) -> Option<Name> {
        match self.bound.iter().rev().nth(index) {
            Some(&binder) => Some(self.binders.name(binder).clone()),
            None => self.outside.name(index - self.bound.len()),
        }
    }

    fn variable(&mut self, index: usize) {
        match self.bound.iter().rev().nth(index) {
            Some(&binder) => _ = self.doc.put(Role::Variable(binder), self.binders.use_binder(binder)),
            None => match self.outside.name(index - self.bound.len()) {
                Some(name) => self.outside_name(&name),
                None => self.gap(Gap::Elided),
            },
        }
    }

    fn defined_name(&mut self, def: &Rc<Def>) {
        let is_hidden = self.printer.names.is_invented(&def.name)
            || self.hiding.iter().take(MAX_HIDERS).any(|binding| binding.name == def.name);
        if self.printer.scope.is_current(def) && !is_hidden {
            self.global_name(&def.name);
        } else {
            self.doc.put(Role::Name, &format!("{}@{}", def.name, def.version));
        }
    }

    fn global_name(&mut self, name: &str) {
        self.printer.names.mention(name);
        self.outside_name(name);
    }

    /// What fills a frame's hole may use any name from outside the frame.
    fn hole_of_frame(&mut self) {
        self.around_hole.clone_from(&self.bound);
        for &binder in &self.around_hole {
            let name = self.binders.name(binder).clone();
            if self.printer.names.is_global(&name, self.printer.scope) {
                self.binders.use_outside(&name);
            }
        }
        if let (Outside::Binders(names), false) = (&self.outside, self.bound.is_empty()) {
            names.iter().take(MAX_HIDERS).for_each(|name| self.binders.use_outside(name));
        }
    }

    fn outside_name(&mut self, name: &str) {
        self.binders.use_outside(name);
        self.doc.put(Role::Name, name);
    }

    /// How many bytes a literal may take. Even a short text has room for a machine word.
    pub(super) fn room_left(&self) -> usize {
        self.printer.room.saturating_sub(self.doc.text().len()).max(20)
    }

    pub(super) fn literal(&mut self, literal: &Literal) {
        if let Literal::Int(number) = literal {
            return self.integer(number);
        }
        let (text, is_whole) = spelt(literal, self.printer.notation, self.room_left());
        self.doc.put(Role::Literal, &text);
        if !is_whole {
            self.gap(Gap::Elided);
        }
    }

    pub(super) fn integer(&mut self, number: &Int) {
        let room = self.room_left();
        let digits = (number.min_digits() <= room.max(MAX_DIGITS_TO_CUT)).then(|| number.to_string());
        let shown = digits.as_ref().map_or("", |digits| &digits[..digits.len().min(room)]);
        let is_sml = self.is(Notation::Sml);
        self.doc.put(Role::Literal, &shown.replace('-', if is_sml { "~" } else { "-" }));
        if digits.is_none_or(|digits| digits.len() > room) {
            self.gap(Gap::Elided);
        }
    }

    pub(super) fn gap(&mut self, gap: Gap) {
        if gap == Gap::Dash {
            self.hole_of_frame();
        }
        match gap {
            Gap::Hole => self.doc.put(Role::Symbol, "□"),
            Gap::Dash => self.doc.put(Role::Symbol, "–"),
            Gap::Elided => self.doc.put(Role::Faint, "…"),
        };
    }
}

/// The positions of a record's fields in print: sorted, once their order no longer matters.
pub(super) fn field_order(record: &Term) -> Vec<usize> {
    match record.kind() {
        Kind::Record(labels, _) if record.is_strict_value() => labels.sorted().to_vec(),
        kind => (0..kind.children().count()).collect(),
    }
}
