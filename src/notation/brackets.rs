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

impl Grammar {
    pub(super) fn needs_brackets<T: Terms>(&self, terms: &T, place: &Place, view: &View<T::Term>) -> bool {
        let hazards = self.hazards.get_or_init(|| Hazards::of(self));
        let (outer, hole) = (&self.productions[place.production], place.hole);
        if !self.sorts[hole.sort].has_brackets {
            return false;
        }
        let inner = match view {
            View::Leaf { text, level, .. } => {
                let follows_operand = place.before.is_some_and(|item| item.hole().is_some());
                return *level < hole.least || (hazards.has_minus && follows_operand && text.starts_with('-'));
            }
            View::Form(production, _) => &self.productions[*production],
        };
        if inner.sort == hole.sort && inner.level < hole.least {
            return true;
        }
        // Precedence orders only the ranked forms of one sort.
        let is_ordered = inner.sort == outer.sort && inner.level < UNRANKED && outer.level < UNRANKED;
        let takes_outer = |edge: Option<Hole>| edge.is_some_and(|edge| hazards.includes[edge.sort][outer.sort]);
        let may_hold_outer = !is_ordered && inner.included().is_none() && hazards.includes[hole.sort][inner.sort];
        let is_first = place.before.is_none() && place.after.is_some();
        let is_last = place.after.is_none() && place.before.is_some();
        if may_hold_outer && is_last && !outer.is_open && takes_outer(inner.first_hole()) {
            return true;
        }
        if may_hold_outer && is_first && takes_outer(inner.last_hole()) {
            return true;
        }
        // An operator with no rank could also be read inside an operand, beside an operator that lies deeper.
        if may_hold_outer
            && outer.level >= UNRANKED
            && !outer.is_open
            && outer.first_hole().is_some()
            && outer.last_hole().is_some()
        {
            let ends_in_operator =
                || self.along_right_edge(terms, view, |_, form| takes_outer(form.first_hole()).then_some(true));
            if (is_first && takes_outer(inner.first_hole())) || (is_last && ends_in_operator()) {
                return true;
            }
        }
        // And one such as `x := e` may or may not take in an operator that follows the form around it.
        let is_unranked_infix = inner.level == UNRANKED && !inner.is_open && takes_outer(inner.last_hole());
        if may_hold_outer && is_last && is_unranked_infix && !outer.is_open {
            return true;
        }
        // An operator that is also the sign beside the hole, or no sign at all, could be taken for it.
        let is_operator = inner.first_hole().is_some() && inner.level < CLOSED && inner.sort != outer.sort;
        let is_mistakable = |beside: &Item| match (beside, inner.parts().nth(1)) {
            (Item::Token(_), _) => inner.parts().any(|item| item == beside),
            (Item::Hole(beside), Some(Item::Hole(_))) => {
                hazards.includes[beside.sort][inner.sort] || place.separator.is_some()
            }
            _ => false,
        };
        if is_operator && [place.after, place.separator].into_iter().flatten().any(is_mistakable) {
            return true;
        }
        let is_left_operand = is_first && hole.sort == outer.sort;
        let precedes_term = [place.after, place.separator].into_iter().flatten().any(|item| item.hole().is_some());
        let longer = &hazards.longer[place.production];
        if place.after.is_none() && place.separator.is_none() && longer.is_empty() {
            return false;
        }
        self.along_right_edge(terms, view, |number, form| {
            let dangles =
                hazards.longer[number].iter().any(|(_, next)| [place.after, place.separator].contains(&Some(next)));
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
