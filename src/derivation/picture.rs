//! Chooses the nodes to show, and prints them into a reply.

use std::collections::{BTreeSet, VecDeque};

use super::shape::Moment;
use super::{Explorer, Step};
use crate::base::bulk::{goes_on, until_halted};
use crate::doc::{Doc, Role};
use crate::ml::syntax::{Detail, Printer};
use crate::view::{Derivation, Node, Status, Surroundings, TreeStyle};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    /// From the root.
    Tree,
    /// The focus and its premises.
    Focus,
}

#[derive(Clone, Copy)]
pub(crate) struct Framing {
    pub extent: Extent,
    pub max_nodes: usize,
    pub style: TreeStyle,
    /// Whether to say where the focus is, and where one can go from it.
    pub exploring: bool,
    /// Whether to print each judgment also as it stood before its node finished.
    pub replayable: bool,
}

/// How many nodes at each end of the way to the focus a breadcrumb names.
const CRUMBS: usize = 4;

impl Explorer {
    pub(crate) fn picture(&self, framing: Framing, printer: &mut Printer) -> Derivation {
        let moment = self.moment();
        let fault = self.is_at_end().then(|| self.tree.fault(printer)).flatten();
        let status = match (moment.finished(0), &fault) {
            (Some(_), _) => Status::Complete,
            (None, Some(_)) => Status::Blocked,
            (None, None) => Status::Open,
        };
        let blocked = fault.as_ref().and_then(|_| moment.frontier());
        let most = framing.max_nodes.max(1);
        let chosen: BTreeSet<usize> = match framing.extent {
            Extent::Focus => std::iter::once(self.focus).chain(moment.premises(self.focus)).take(most).collect(),
            Extent::Tree if printer.detail == Detail::Whole || moment.size <= most => {
                (0..moment.size.min(most)).collect()
            }
            Extent::Tree => nearest_the_root(moment, most, blocked),
        };
        let mut above: Vec<usize> = Vec::new();
        let describe = |&id: &usize| {
            while above.pop_if(|node| Some(*node) != moment.parent(id)).is_some() {}
            above.push(id);
            let finished = moment.finished(id);
            let shown = moment.premises(id).take_while(|premise| chosen.contains(premise));
            Node {
                id: id as u64,
                parent: moment.parent(id).map(|parent| parent as u64),
                depth: above.len() - 1,
                rule: self.tree.rule(id, moment),
                judgment: self.tree.judgment(id, finished.is_some(), printer),
                question: framing.replayable.then(|| self.tree.judgment(id, false, printer)),
                output: finished.and_then(|_| self.tree.output(id, printer)),
                started: moment.started(id),
                finished,
                blocked: blocked == Some(id),
                hidden: (moment.weight(id) - 1 - shown.map(|premise| moment.weight(premise)).sum::<usize>()) as u64,
                folded: false,
            }
        };
        Derivation {
            status,
            size: moment.size as u64,
            events: moment.event,
            focus: self.focus as u64,
            nodes: until_halted(&chosen).map(describe).collect(),
            omitted: (moment.size - chosen.len()) as u64,
            reason: fault.or_else(|| self.cut_short.as_ref().map(|why| Doc::prose(Role::Plain, why))),
            legend: printer.legend(),
            style: framing.style,
            may_abbreviate: false,
            surroundings: framing
                .exploring
                .then(|| Surroundings { breadcrumb: self.breadcrumb(), moves: self.moves() }),
        }
    }

    fn breadcrumb(&self) -> Vec<String> {
        let moment = self.moment();
        let mut way: Vec<usize> = moment.lineage(self.focus).collect();
        way.reverse();
        let crumb = |&node: &usize| {
            let rule = self.tree.rule(node, moment);
            let place = moment.parent(node).and_then(|parent| moment.premises(parent).position(|other| other == node));
            place.map_or(rule.clone(), |place| format!("{}:{rule}", place + 1))
        };
        match way.len().checked_sub(2 * CRUMBS + 1) {
            None | Some(0) => way.iter().map(crumb).collect(),
            Some(_) => {
                let gap = format!("… {} more …", way.len() - 2 * CRUMBS);
                way[..CRUMBS]
                    .iter()
                    .map(crumb)
                    .chain([gap])
                    .chain(way[way.len() - CRUMBS..].iter().map(crumb))
                    .collect()
            }
        }
    }

    fn moves(&self) -> Vec<&'static str> {
        let leads_away = |step| self.neighbour(step).is_ok_and(|node| node != self.focus);
        let moves = [
            (":next", !self.is_at_end()),
            (":finish", !self.is_at_end() && !self.focus_is_finished()),
            (":continue", !self.is_at_end()),
            (":back", self.now() > 1),
            (":down", leads_away(Step::Down(1))),
            (":up", leads_away(Step::Up)),
            (":left", leads_away(Step::Left)),
            (":right", leads_away(Step::Right)),
            (":root", leads_away(Step::Root)),
            (":frontier", leads_away(Step::Frontier)),
            (":show tree", true),
        ];
        moves.into_iter().filter_map(|(command, possible)| possible.then_some(command)).collect()
    }
}

/// At most `most` nodes, breadth first, since the top of a tree tells the most. The way to the
/// blocked node comes before the rest, if it fits.
fn nearest_the_root(moment: Moment, most: usize, blocked: Option<usize>) -> BTreeSet<usize> {
    let way = blocked.into_iter().flat_map(|node| moment.lineage(node));
    let mut chosen: BTreeSet<usize> = way.flat_map(|node| moment.premises(node)).take(most).collect();
    if chosen.len() == most {
        chosen.clear();
    }
    chosen.insert(0);
    let mut queue = VecDeque::from([0]);
    while let Some(node) = queue.pop_front().filter(|_| goes_on()) {
        for premise in moment.premises(node) {
            if chosen.len() < most {
                chosen.insert(premise);
            } else if !chosen.contains(&premise) {
                break;
            }
            queue.push_back(premise);
        }
    }
    chosen
}
