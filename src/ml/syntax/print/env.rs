//! Prints environments and closures.

use super::pen::{Outside, Pen};
use super::{Detail, Entry, Printer, RECENT_ENTRIES};
use crate::base::name::Name;
use crate::base::words::subscript;
use crate::doc::{Breaks, Role};
use crate::ml::term::{Alpha, Env, Gap, Has, Kind, Literal, Term};

/// An environment that is longer, or holds larger values, gets a name.
const MAX_INLINE_BINDINGS: usize = 2;
const MAX_INLINE_VALUE: usize = 3;
/// So does a closure with more code.
const MAX_INLINE_CODE: usize = 6;

impl Pen<'_, '_> {
    /// Writes a term as something that a crowded tree may name, unless it is too small for that.
    pub(super) fn nameable(&mut self, term: &Term, write: impl FnOnce(&mut Self)) {
        if term.size() < 3 || self.printer.detail == Detail::Whole {
            return write(self);
        }
        self.doc.open_part('e');
        write(self);
        self.doc.close_part();
    }

    /// `⟨λx. e, ρ⟩`, or `c₁` if that is long.
    pub(super) fn closure(&mut self, code: &Term, env: &Env) {
        if self.printer.detail == Detail::Whole || code.size() <= MAX_INLINE_CODE {
            return self.closure_in_full(code, env);
        }
        let printer = &mut *self.printer;
        let key = (code.address(), printer.env(env).text().into());
        let name = printer.closures.get(&key).cloned().unwrap_or_else(|| {
            let name = printer.numbered("c");
            printer.legend.push(Entry::Closure(name.clone(), code.clone(), env.clone()));
            printer.closures.insert(key, name.clone());
            name
        });
        self.invented(Role::Meta, &name);
    }

    pub(super) fn closure_in_full(&mut self, code: &Term, env: &Env) {
        let bound = std::mem::take(&mut self.bound);
        let outside = std::mem::replace(&mut self.outside, Outside::Env(env.clone()));
        self.doc.put(Role::Symbol, "⟨").begin(0, Breaks::AsNeeded);
        self.whole_term(code);
        self.comma();
        self.env(env);
        self.doc.end().put(Role::Symbol, "⟩");
        (self.bound, self.outside) = (bound, outside);
    }

    pub(super) fn env(&mut self, env: &Env) {
        if env.len() == 0 {
            self.doc.put(Role::Symbol, "∅");
        } else if self.printer.detail == Detail::Whole || is_short(env) {
            self.doc.open_part('ρ');
            self.bindings(env);
            self.doc.close_part();
        } else {
            let name = self.printer.name_of(env);
            self.invented(Role::Meta, &name);
        }
    }

    /// `ρ₁, x ↦ 1, y ↦ 2`: what the environment adds to the nearest one that has a name, oldest first.
    pub(super) fn bindings(&mut self, env: &Env) {
        let (mut newest_first, mut older) = (Vec::new(), env);
        let is_named = |pen: &Self, env: &Env| pen.printer.environments.contains_key(&env.address());
        // No binding takes fewer bytes than this, so older ones could not be shown.
        let most = self.printer.room.saturating_sub(self.doc.text().len()) / "x ↦ 1, ".len() + 1;
        while let Some((binding, rest)) = older.split()
            && (newest_first.is_empty() || !is_named(self, older))
            && newest_first.len() < most
        {
            newest_first.push(binding);
            older = rest;
        }
        self.doc.begin(0, Breaks::AsNeeded);
        if older.len() > 0 {
            if is_named(self, older) {
                self.env(older)
            } else {
                self.gap(Gap::Elided)
            }
            self.comma();
        }
        let hiding = std::mem::replace(&mut self.hiding, env.clone());
        self.each(newest_first.into_iter().rev(), Pen::comma, |pen, binding| {
            pen.doc.put(Role::Name, &binding.name).plain(" ").put(Role::Symbol, "↦").plain(" ");
            pen.whole_term(&binding.value);
        });
        self.hiding = hiding;
        self.doc.end();
    }
}

impl Printer<'_> {
    /// `ρₙ`. An environment that equals a recent one shares its name.
    fn name_of(&mut self, env: &Env) -> Name {
        if let Some((name, _)) = self.environments.get(&env.address()) {
            return name.clone();
        }
        let recent = self.legend.iter().rev().filter_map(|entry| match entry {
            Entry::Env(name, named) => Some((name, named)),
            Entry::Term { .. } | Entry::Closure(..) => None,
        });
        let equal = recent.take(RECENT_ENTRIES).find(|(_, named)| look_alike(named, env));
        let name = equal.map(|(name, _)| name.clone()).unwrap_or_else(|| {
            let name = self.numbered("ρ");
            self.legend.push(Entry::Env(name.clone(), env.clone()));
            name
        });
        self.environments.insert(env.address(), (name.clone(), env.clone()));
        name
    }

    fn numbered(&mut self, stem: &str) -> Name {
        self.names.invent(stem, |tried| Name::new(&format!("{stem}{}", subscript(tried as u64 + 1))), self.scope)
    }
}

/// Whether two environments differ at most in their newest binding, and that only in its address.
fn look_alike(left: &Env, right: &Env) -> bool {
    let (Some((a, these)), Some((b, those))) = (left.split(), right.split()) else { return false };
    these.address() == those.address() && a.name == b.name && Alpha::QUICK.equal(&a.value, &b.value) == Ok(true)
}

fn is_short(env: &Env) -> bool {
    let is_small = |value: &Term| match value.kind() {
        Kind::Lit(Literal::Int(number)) => number.min_digits() == 1,
        _ => value.size() <= MAX_INLINE_VALUE && !value.has(Has::CLOSURE),
    };
    env.len() <= MAX_INLINE_BINDINGS && env.iter().all(|binding| is_small(&binding.value))
}
