//! Where a term needs brackets, if its text is to have one reading.

use super::print::{Terms, View};
use super::{CLOSED, Grammar, Hole, Item, Production, Sort, UNRANKED};

/// What can be known from the grammar alone.
pub(super) struct Hazards {
    /// Whether a term of the second sort is one of the first.
    includes: Vec<Vec<bool>>,
    /// For each production, the longer ones that start with it, as `if e then e else e` does with
    /// `if e then e`, each with the item that comes next.
    longer: Vec<Vec<(usize, Item)>>,
    has_minus: bool,
}

impl Hazards {
    fn of(grammar: &Grammar) -> Hazards {
        let (count, productions) = (grammar.sorts.len(), &grammar.productions);
        let mut includes: Vec<Vec<bool>> =
            (0..count).map(|outer| (0..count).map(|inner| inner == outer).collect()).collect();
        let direct: Vec<(Sort, Sort)> =
            productions.iter().filter_map(|form| Some((form.sort, form.included()?))).collect();
        for row in &mut includes {
            while let Some(&(_, inner)) = direct.iter().find(|&&(outer, inner)| row[outer] && !row[inner]) {
                row[inner] = true;
            }
        }
        let alike = |(a, b): (&Item, &Item)| a == b || a.hole().zip(b.hole()).is_some_and(|(a, b)| a.sort == b.sort);
        let longer = |short: &Production| {
            let goes_on = |(number, long): (usize, &Production)| {
                let starts_so =
                    long.sort == short.sort && short.included().is_none() && short.parts().zip(long.parts()).all(alike);
                Some((number, long.parts().nth(short.parts().count()).filter(|_| starts_so)?.clone()))
            };
            productions.iter().enumerate().filter_map(goes_on).collect()
        };
        Hazards { includes, longer: productions.iter().map(longer).collect(), has_minus: grammar.has_token("-") }
    }

    /// Whether there is a hole, and it can hold a term of the sort.
    fn admits(&self, hole: Option<Hole>, sort: Sort) -> bool {
        hole.is_some_and(|hole| self.includes[hole.sort][sort])
    }
}

/// A hole of a production, with what is on either side of it.
pub(super) struct Place<'g> {
    pub production: usize,
    pub hole: Hole,
    pub before: Option<&'g Item>,
    pub after: Option<&'g Item>,
    /// The separator, if the production adds an entry to a list.
    pub separator: Option<&'g Item>,
}

impl<'g> Place<'g> {
    fn is_first(&self) -> bool {
        self.before.is_none() && self.after.is_some()
    }

    fn is_last(&self) -> bool {
        self.after.is_none() && self.before.is_some()
    }

    /// What may come straight after the term in it.
    fn followers(&self) -> impl Iterator<Item = &'g Item> {
        [self.after, self.separator].into_iter().flatten()
    }
}

impl Grammar {
    pub(super) fn needs_brackets<T: Terms>(&self, terms: &T, place: &Place, view: &View<T::Term>) -> bool {
        let hole = place.hole;
        if !self.sorts[hole.sort].has_brackets {
            return false;
        }
        match view {
            View::Leaf { text, level, .. } => {
                let follows_operand = place.before.is_some_and(|item| item.hole().is_some());
                *level < hole.least || (self.hazards().has_minus && follows_operand && text.starts_with('-'))
            }
            View::Form(production, _) => {
                let inner = &self.productions[*production];
                (inner.sort == hole.sort && inner.level < hole.least)
                    || self.could_regroup(terms, place, inner, view)
                    || self.has_mistakable_sign(place, inner)
                    || self.could_run_on(terms, place, view)
            }
        }
    }

    fn hazards(&self) -> &Hazards {
        self.hazards.get_or_init(|| Hazards::of(self))
    }

    /// Whether, with no precedence between them, the outer form could be read as a part of its own operand.
    fn could_regroup<T: Terms>(&self, terms: &T, place: &Place, inner: &Production, view: &View<T::Term>) -> bool {
        let (hazards, outer) = (self.hazards(), &self.productions[place.production]);
        let is_ordered = inner.sort == outer.sort && inner.level < UNRANKED && outer.level < UNRANKED;
        if is_ordered || inner.included().is_some() || !hazards.admits(Some(place.hole), inner.sort) {
            return false;
        }
        let takes_outer = |edge| hazards.admits(edge, outer.sort);
        // The hole that faces the outer form could always take it. One further off could if either has no rank.
        let is_unranked_infix =
            outer.level >= UNRANKED && !outer.is_open && outer.first_hole().is_some() && outer.last_hole().is_some();
        if place.is_first() {
            return takes_outer(inner.last_hole()) || (is_unranked_infix && takes_outer(inner.first_hole()));
        }
        let ends_in_operator =
            || self.along_right_edge(terms, view, |_, form| takes_outer(form.first_hole()).then_some(true));
        place.is_last()
            && !outer.is_open
            && (takes_outer(inner.first_hole())
                || (inner.level == UNRANKED && !inner.is_open && takes_outer(inner.last_hole()))
                || (is_unranked_infix && ends_in_operator()))
    }

    /// Whether an operator of another sort is also the sign after the hole, or like it is no sign at all.
    fn has_mistakable_sign(&self, place: &Place, inner: &Production) -> bool {
        let is_operator = inner.first_hole().is_some()
            && inner.level < CLOSED
            && inner.sort != self.productions[place.production].sort;
        is_operator
            && place.followers().any(|beside| match (beside, inner.parts().nth(1)) {
                (Item::Token(_), _) => inner.parts().any(|item| item == beside),
                (Item::Hole(_), Some(Item::Hole(_))) => {
                    self.hazards().admits(beside.hole(), inner.sort) || place.separator.is_some()
                }
                _ => false,
            })
    }

    /// Whether a form that the term ends with could take what follows, as with a dangling `else`.
    fn could_run_on<T: Terms>(&self, terms: &T, place: &Place, view: &View<T::Term>) -> bool {
        let hazards = self.hazards();
        let is_left_operand = place.is_first() && place.hole.sort == self.productions[place.production].sort;
        let precedes_term = place.followers().any(|item| item.hole().is_some());
        let longer = &hazards.longer[place.production];
        if place.followers().next().is_none() && longer.is_empty() {
            return false;
        }
        self.along_right_edge(terms, view, |number, form| {
            let dangles = hazards.longer[number].iter().any(|(_, next)| place.followers().any(|item| item == next));
            let steals = place.after.is_none() && longer.iter().any(|(long, _)| *long == number);
            match dangles || steals || (form.is_open && (is_left_operand || precedes_term)) {
                // A form like this one will see to the rest of the edge.
                false if number == place.production && place.after.is_none() => Some(false),
                found => found.then_some(true),
            }
        })
    }

    /// Looks at each form that the term ends with, from the outside in, until one gives an answer.
    fn along_right_edge<T: Terms>(
        &self,
        terms: &T,
        view: &View<T::Term>,
        look: impl Fn(usize, &Production) -> Option<bool>,
    ) -> bool {
        let (mut view, mut least, mut held) = (view, None::<Hole>, None);
        while let View::Form(number, parts) = view {
            let form = &self.productions[*number];
            if least.is_some_and(|hole| hole.sort == form.sort && form.level < hole.least) {
                break;
            }
            if let Some(answer) = look(*number, form) {
                return answer;
            }
            let (Some(hole), Some(Some(last))) = (form.last_hole(), parts.last()) else { break };
            let next = terms.view(last, hole.sort);
            (view, least) = (&*held.insert(next), Some(hole));
        }
        false
    }
}
