//! Names in a text, and those that a submission may not take from its tests.

use std::rc::Rc;

use super::state::State;
use crate::base::source::{Snippet, Source};
use crate::ml::syntax::{Reader, words_of};
use crate::ml::term::{Def, Definition, Has, Kind, Pattern, Scope, Term};

pub(crate) fn is_name_letter(character: char) -> bool {
    character != 'λ' && (character.is_alphanumeric() || "_'".contains(character))
}

/// The words of a text, as far as they could be names.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character| !is_name_letter(character)).filter(|word| !word.is_empty())
}

/// Whether a name, which may have signs in it, stands whole in a text.
pub(super) fn mentions(text: &str, name: &str) -> bool {
    text.match_indices(name)
        .any(|(at, _)| !text[..at].ends_with(is_name_letter) && !text[at + name.len()..].starts_with(is_name_letter))
}

impl State {
    /// Whether the notation is a dialect that has a meaning of its own for this name, which a definition would hide.
    pub(super) fn is_built_in(&self, name: &str) -> bool {
        let mut bare = Scope::default();
        bare.set_library(self.scope.library().cloned());
        let is_closed = |text: String| {
            let term = Reader::new(self.notation, &bare).term(&Snippet::whole(Source::new("<name>", &text)));
            term.is_ok_and(|term| !term.has(Has::FREE))
        };
        // An operator is a term in brackets, or after `op`.
        self.notation.is_dialect()
            && (words_of(self.notation, &bare).any(|word| word == name)
                || [name.into(), format!("( {name} )"), format!("op {name}")].into_iter().any(is_closed))
    }

    /// Of the definitions after the first so many, takes out of scope those whose names are `hidden`, and gives them.
    pub(super) fn hide_definitions(&mut self, kept: usize, hidden: impl Fn(&str) -> bool) -> Vec<Rc<Def>> {
        let later = self.scope.all().iter().cloned().enumerate().skip(kept);
        let (places, defs): (Vec<usize>, _) = later.filter(|(_, def)| hidden(&def.name)).unzip();
        places.into_iter().for_each(|place| self.scope_mut().end_local(place..place + 1));
        defs
    }

    /// Makes a name that is built in stand for a free variable, as it would if it were not.
    pub(super) fn unbind(&mut self, def: &Def) {
        let free = Term::new(Kind::Free(def.name.clone()));
        let bindings = vec![(Pattern::var(def.name.clone()), free.clone())];
        let text = def.origin.0.text.clone();
        let definition = Rc::new(Definition { recursive: false, bindings, has_procedures: false, text });
        self.scope.name_each(&definition, vec![free]).iter().for_each(|def| self.add_definition(def));
    }
}
