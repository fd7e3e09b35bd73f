//! The grammar without precedence or optional holes, and its LR(0) automaton, made as it is needed.
//!
//! Each sort becomes a nonterminal for each of its levels and for whether a term ends in an open form.
//! No rule is empty, which keeps the [reader](super::read) simple.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{CLOSED, Grammar, Hole, Item, Level, MOST_OPTIONAL, Production, Sort};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Symbol {
    /// The tokens, then the end of the text, then the kinds of leaf.
    Terminal(usize),
    Class(usize),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Edge {
    Closed,
    Open,
    Either,
}

/// The terms of a sort that have exactly, or else at least, some level.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Class {
    sort: Sort,
    level: Level,
    is_exact: bool,
    edge: Edge,
}

pub(super) struct Rule {
    pub class: usize,
    pub body: Vec<Symbol>,
    /// `None` if it only passes on the term that it holds.
    pub production: Option<usize>,
    /// A bit for each optional hole that it leaves out.
    pub omitted: u32,
}

/// A rule, and how much of it has been read.
pub(super) type Dotted = (usize, usize);

pub(super) struct State {
    pub number: usize,
    pub kernel: Vec<Dotted>,
    pub complete: Vec<usize>,
    /// In the order of their symbols.
    pub moves: Vec<(Symbol, usize)>,
    /// Whether a `-` here would follow an operand, or be an operator by itself.
    pub may_subtract: bool,
}

pub(super) struct Table {
    pub rules: Vec<Rule>,
    pub end: usize,
    classes: Vec<Class>,
    numbers: FxHashMap<Class, usize>,
    rules_of: Vec<Vec<usize>>,
    /// For each class, a bit for each terminal that can follow it.
    follow: Vec<Vec<u64>>,
    /// For each sort, the rule that reads it and then the end of the text.
    starts: Vec<usize>,
    minus: Option<Symbol>,
    states: RefCell<States>,
}

#[derive(Default)]
struct States {
    numbers: FxHashMap<Vec<Dotted>, usize>,
    all: Vec<(Vec<Dotted>, Option<Rc<State>>)>,
}

impl Table {
    pub(super) fn of(grammar: &Grammar) -> Table {
        let (rules, classes, numbers, rules_of, follow, starts, states) = Default::default();
        let (end, minus) = (grammar.signs.tokens.len(), grammar.signs.number("-").map(Symbol::Terminal));
        let mut table = Table { rules, end, classes, numbers, rules_of, follow, starts, minus, states };
        let mut levels = vec![vec![CLOSED]; grammar.sorts.len()];
        for (number, production) in grammar.productions.iter().enumerate() {
            if !levels[production.sort].contains(&production.level) {
                levels[production.sort].push(production.level);
            }
            table.add_production(grammar, number, production);
        }
        for (sort, info) in grammar.sorts.iter().enumerate() {
            let whole = table.hole(Hole::any(sort), Edge::Either);
            let start = table.class(Class { sort, level: Level::MAX, is_exact: true, edge: Edge::Either });
            table.starts.push(table.rules.len());
            table.add(start, vec![whole, Symbol::Terminal(end)]);
            if info.has_brackets {
                let class = table.class(Class { sort, level: CLOSED, is_exact: true, edge: Edge::Closed });
                table.add(class, vec![Symbol::Terminal(0), whole, Symbol::Terminal(1)]);
            }
        }
        for (number, class) in table.classes.clone().into_iter().enumerate().filter(|(_, class)| !class.is_exact) {
            for &level in levels[class.sort].iter().filter(|&&level| level >= class.level) {
                for edge in [Edge::Closed, Edge::Open] {
                    if class.edge == edge || class.edge == Edge::Either {
                        let exact = table.class(Class { level, edge, is_exact: true, ..class });
                        table.add(number, vec![Symbol::Class(exact)]);
                    }
                }
            }
        }
        table.index_useful_rules();
        table.find_follow();
        table
    }

    fn class(&mut self, class: Class) -> usize {
        *self.numbers.entry(class).or_insert_with(|| {
            self.classes.push(class);
            self.classes.len() - 1
        })
    }

    fn hole(&mut self, hole: Hole, edge: Edge) -> Symbol {
        Symbol::Class(self.class(Class { sort: hole.sort, level: hole.least, is_exact: false, edge }))
    }

    fn add(&mut self, class: usize, body: Vec<Symbol>) {
        self.rules.push(Rule { class, body, production: None, omitted: 0 });
    }

    fn add_production(&mut self, grammar: &Grammar, number: usize, production: &Production) {
        let (sort, last) = (production.sort, production.parts().count().saturating_sub(1));
        let ends_as_its_last =
            production.included().is_some() || production.last_hole().is_some_and(|hole| hole.sort == sort);
        let variants: &[(Edge, Edge)] = match (production.is_open, ends_as_its_last) {
            (true, _) => &[(Edge::Open, Edge::Either)],
            (false, true) => &[(Edge::Closed, Edge::Closed), (Edge::Open, Edge::Open)],
            (false, false) => &[(Edge::Closed, Edge::Either)],
        };
        let optional = production.parts().filter_map(Item::hole).filter(|hole| hole.is_optional).count();
        for &(edge, last_edge) in variants {
            for omitted in 0..1_u32 << optional.min(MOST_OPTIONAL) {
                let (mut body, mut choices) = (Vec::new(), omitted);
                for (index, item) in production.parts().enumerate() {
                    let is_optional = item.hole().is_some_and(|hole| hole.is_optional);
                    body.extend(match item {
                        _ if is_optional && choices & 1 == 1 => None,
                        Item::Token(text) => grammar.signs.number(text).map(Symbol::Terminal),
                        Item::Leaf(kind) => Some(Symbol::Terminal(self.end + 1 + kind)),
                        Item::Hole(hole) if index == last => Some(self.hole(*hole, last_edge)),
                        Item::Hole(hole) if index == 0 && hole.sort == sort && grammar.sorts[sort].has_brackets => {
                            Some(self.hole(*hole, Edge::Closed))
                        }
                        Item::Hole(hole) => Some(self.hole(*hole, Edge::Either)),
                        Item::Space => None,
                    });
                    choices >>= u32::from(is_optional);
                }
                let class = self.class(Class { sort, level: production.level, is_exact: true, edge });
                self.rules.extend((!body.is_empty()).then_some(Rule {
                    class,
                    body,
                    production: Some(number),
                    omitted,
                }));
            }
        }
    }

    /// Leaves out the rules that can yield no text.
    fn index_useful_rules(&mut self) {
        self.rules_of = vec![Vec::new(); self.classes.len()];
        let mut left: Vec<usize> = (0..self.rules.len()).collect();
        loop {
            let before = left.len();
            left.retain(|&number| {
                let rule = &self.rules[number];
                let is_barren = |symbol: &Symbol| matches!(*symbol, Symbol::Class(c) if self.rules_of[c].is_empty());
                let must_wait = rule.body.iter().any(is_barren);
                self.rules_of[rule.class].extend((!must_wait).then_some(number));
                must_wait
            });
            if left.len() == before {
                return;
            }
        }
    }

    fn find_follow(&mut self) {
        let symbols = self.rules.iter().flat_map(|rule| &rule.body);
        let last = symbols.filter_map(|symbol| if let Symbol::Terminal(t) = symbol { Some(*t) } else { None }).max();
        // Three ranges of sets: what each class starts with, what follows it, and each terminal alone.
        let (classes, terminals) = (self.classes.len(), last.unwrap_or(0) + 1);
        let mut sets = vec![vec![0_u64; terminals.div_ceil(64)]; 2 * classes + terminals];
        (0..terminals).for_each(|terminal| sets[2 * classes + terminal][terminal / 64] = 1 << (terminal % 64));
        let first = |symbol: Symbol| match symbol {
            Symbol::Class(class) => class,
            Symbol::Terminal(terminal) => 2 * classes + terminal,
        };
        let mut flows_to = vec![Vec::new(); sets.len()];
        for rule in self.rules_of.iter().flatten().map(|&number| &self.rules[number]) {
            flows_to[first(rule.body[0])].push(rule.class);
            for (index, symbol) in rule.body.iter().enumerate() {
                if let Symbol::Class(class) = symbol {
                    let source = rule.body.get(index + 1).map_or(classes + rule.class, |&next| first(next));
                    flows_to[source].push(classes + class);
                }
            }
        }
        let mut changed: std::collections::VecDeque<usize> = (2 * classes..sets.len()).collect();
        let mut is_queued = vec![false; sets.len()];
        while let Some(source) = changed.pop_front() {
            is_queued[source] = false;
            let bits = sets[source].clone();
            for &target in &flows_to[source] {
                if sets[target].iter().zip(&bits).any(|(has, new)| new & !has != 0) {
                    sets[target].iter_mut().zip(&bits).for_each(|(has, new)| *has |= new);
                    changed.extend((!std::mem::replace(&mut is_queued[target], true)).then_some(target));
                }
            }
        }
        self.follow = sets.drain(classes..2 * classes).collect();
    }

    pub(super) fn can_follow(&self, class: usize, terminal: usize) -> bool {
        self.follow[class].get(terminal / 64).is_some_and(|bits| bits >> (terminal % 64) & 1 == 1)
    }

    pub(super) fn sort_of(&self, class: usize) -> Sort {
        self.classes[class].sort
    }

    pub(super) fn start(&self, sort: Sort) -> usize {
        self.states.borrow_mut().number(vec![(self.starts[sort], 0)])
    }

    pub(super) fn state(&self, number: usize) -> Rc<State> {
        let states = &mut *self.states.borrow_mut();
        if let Some(state) = &states.all[number].1 {
            return state.clone();
        }
        let kernel = states.all[number].0.clone();
        let (mut items, mut predicted, mut next) = (kernel.clone(), FxHashSet::default(), 0);
        let (mut complete, mut moves, mut may_subtract) = (Vec::new(), BTreeMap::<_, Vec<_>>::new(), false);
        while let Some(&(rule, dot)) = items.get(next) {
            next += 1;
            let body = &self.rules[rule].body;
            let Some(&symbol) = body.get(dot) else {
                complete.push(rule);
                continue;
            };
            moves.entry(symbol).or_default().push((rule, dot + 1));
            may_subtract |= Some(symbol) == self.minus && (dot > 0 || body.len() == 1);
            if let Symbol::Class(class) = symbol
                && predicted.insert(class)
            {
                items.extend(self.rules_of[class].iter().map(|&rule| (rule, 0)));
            }
        }
        let moves = moves.into_iter().map(|(symbol, kernel)| (symbol, states.number(kernel))).collect();
        states.all[number].1.insert(Rc::new(State { number, kernel, complete, moves, may_subtract })).clone()
    }
}

impl States {
    fn number(&mut self, mut kernel: Vec<Dotted>) -> usize {
        kernel.sort_unstable();
        *self.numbers.entry(kernel).or_insert_with_key(|kernel| {
            self.all.push((kernel.clone(), None));
            self.all.len() - 1
        })
    }
}

impl State {
    pub(super) fn after(&self, symbol: Symbol) -> Option<usize> {
        self.moves.binary_search_by_key(&symbol, |(symbol, _)| *symbol).ok().map(|index| self.moves[index].1)
    }
}
