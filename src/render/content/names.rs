//! Makes a tree narrow as a person would: a context, a state or a long term that is repeated gets a name.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::trees::Entry;
use crate::base::bulk::{Bulk, until_halted};
use crate::base::words::subscript;
use crate::doc::{Doc, Part, Role, to_ascii};
use crate::view::Table;

/// What is named. Each takes in those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::render) enum Naming {
    #[default]
    None,
    Contexts,
    LongTerms,
    Terms,
}

impl Naming {
    pub(in crate::render) const ALL: [Naming; 4] = [Naming::None, Naming::Contexts, Naming::LongTerms, Naming::Terms];

    /// Whether a part with this text is worth a name, if it is seen so many times.
    fn takes(self, letter: char, text: &str, times: usize) -> bool {
        let is_context = "ΓΔΣΘΦρσμ".contains(letter) || (text.contains('↦') && !text.starts_with('⟨'));
        let least = match self {
            Naming::None => usize::MAX,
            Naming::Contexts | Naming::LongTerms if is_context => 11,
            Naming::Contexts => usize::MAX,
            Naming::LongTerms => 20,
            Naming::Terms if is_context => 6,
            Naming::Terms => 14,
        };
        // Two texts that are cut short may look alike and differ.
        times > 1 && !text.contains('…') && text.chars().nth(least - 1).is_some()
    }
}

/// The entries with names for their repeated parts, and the legend with what those stand for.
pub(in crate::render) fn abbreviated(entries: &[Entry], legend: &Table, naming: Naming) -> (Bulk<Entry>, Table) {
    let mut named: Bulk<Entry> = entries.iter().cloned().collect();
    let order = premises_first(entries);
    let docs: Vec<&Doc> = order.iter().map(|&at| &entries[at].text).collect();
    let parts: Bulk<Vec<Part>> = docs.iter().take_while(|_| naming != Naming::None).map(|doc| doc.parts()).collect();
    let chosen = choose(&docs, &parts, naming);
    if chosen.is_empty() {
        return (named, legend.clone());
    }

    let others = legend.iter().flat_map(|(name, meaning)| [name, meaning]);
    let words: FxHashSet<&str> = until_halted(&docs).copied().chain(others).flat_map(Doc::names).collect();
    let taken: FxHashSet<String> = words.into_iter().map(to_ascii).collect();
    let mut counts: FxHashMap<char, u64> = FxHashMap::default();
    let mut invent = |letter: char| loop {
        let count = counts.entry(letter).and_modify(|count| *count += 1).or_insert(1);
        let name = format!("{letter}{}", subscript(*count));
        if !taken.contains(&to_ascii(&name)) {
            break Doc::of(Role::Meta, &name);
        }
    };
    let text = |&(doc, part): &Place| &docs[doc].text()[parts[doc][part].bytes.clone()];
    let names: FxHashMap<&str, Doc> =
        until_halted(&chosen).map(|at| (text(at), invent(parts[at.0][at.1].letter))).collect();

    let written = |doc: usize, within: Option<usize>| {
        docs[doc].with_names(&parts[doc], within, |part| names.get(text(&(doc, part))))
    };
    let definitions = until_halted(&chosen).map(|at| (names[text(at)].clone(), written(at.0, Some(at.1))));
    until_halted(&order).enumerate().for_each(|(doc, &at)| named[at].text = written(doc, None));
    (named, legend.iter().cloned().chain(definitions).collect())
}

/// Names are given in this order, so that a run's states are numbered as it meets them.
fn premises_first(entries: &[Entry]) -> Vec<usize> {
    let (mut order, mut open) = (Vec::new(), Vec::<usize>::new());
    for (index, entry) in entries.iter().enumerate() {
        order.extend(open.drain(entry.depth.min(open.len())..).rev());
        open.push(index);
    }
    order.extend(open.into_iter().rev());
    order
}

/// A document, and one of its parts.
type Place = (usize, usize);

/// Where each part that gets a name is first seen, in order. The longest are decided first, since what
/// lies inside one that has a name is then written only once.
fn choose(docs: &[&Doc], parts: &[Vec<Part>], naming: Naming) -> Vec<Place> {
    let mut places: FxHashMap<&str, SmallVec<[Place; 1]>> = FxHashMap::default();
    for (doc, parts) in until_halted(parts).enumerate() {
        for (index, part) in parts.iter().enumerate() {
            places.entry(&docs[doc].text()[part.bytes.clone()]).or_default().push((doc, index));
        }
    }
    let mut repeated: Vec<_> = until_halted(places.into_iter().filter(|(_, places)| places.len() > 1)).collect();
    repeated.sort_unstable_by_key(|(text, places)| (std::cmp::Reverse(text.len()), places[0]));

    let (mut chosen, mut gone) = (Vec::new(), FxHashSet::<Place>::default());
    for (text, mut places) in until_halted(repeated) {
        let around =
            |(doc, part): Place| std::iter::successors(parts[doc][part].parent, move |&at| parts[doc][at].parent);
        // A part that only wraps another of the same text is not a repetition of it.
        places.retain(|&mut (doc, part)| {
            around((doc, part)).all(|outer| !gone.contains(&(doc, outer)) && parts[doc][outer].bytes.len() > text.len())
        });
        if let Some(&(doc, part)) = places.first()
            && naming.takes(parts[doc][part].letter, text, places.len())
        {
            chosen.push((doc, part));
            gone.extend(&places[1..]);
        }
    }
    chosen.sort_unstable_by_key(|&(doc, part)| (doc, parts[doc][part].bytes.end, std::cmp::Reverse(part)));
    chosen
}
