//! An order for definitions that all see each other.
//!
//! What has to be evaluated keeps its place. A function waits until the names that it uses are there,
//! and those that use each other come together. A name that may be reached before its definition has
//! run is given a location first, as Scheme's `letrec*` has it; so is one that is assigned.

use rustc_hash::FxHashMap;

use super::datum::Datum;
use super::mentions::Mentions;
use super::structs;
use crate::base::deep::deeper;
use crate::base::name::Name;
use crate::base::watch::Halt;

pub(super) struct Entry {
    pub names: Vec<Name>,
    pub used: Vec<Name>,
    pub assigned: Vec<Name>,
    pub sort: Sort,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Evaluated,
    Function,
    /// It needs nothing, so it can come as early as it is wanted.
    Struct,
}

/// The numbers are places among the entries.
#[derive(Clone)]
pub(super) enum Step {
    /// Gives the name a location, which holds nothing yet.
    Declare(usize),
    /// Evaluates a definition into that location.
    Initialise(usize),
    /// Evaluates a definition into a new location.
    Variable(usize),
    /// Functions that are in each other's scope.
    Recursive(Vec<usize>),
    /// Any other definition, or an expression.
    Plain(usize),
}

impl Entry {
    pub(super) fn of(datum: &Datum) -> Result<Entry, Halt> {
        let is_lambda = |value: &Datum| matches!(value.form(), Some(("lambda" | "λ", _)));
        let (names, sort) = match datum.form() {
            Some(("define", [head, body @ ..])) => {
                let is_function = head.word().is_none() || body.first().is_some_and(is_lambda);
                (
                    defined_name(head).into_iter().cloned().collect(),
                    if is_function { Sort::Function } else { Sort::Evaluated },
                )
            }
            Some(("struct" | "define-struct", _)) => (structs::names(datum), Sort::Struct),
            _ => (Vec::new(), Sort::Evaluated),
        };
        let Mentions { used, assigned, .. } = Mentions::of(datum)?;
        Ok(Entry {
            names,
            used: used.into_iter().cloned().collect(),
            assigned: assigned.into_iter().cloned().collect(),
            sort,
        })
    }
}

/// The `f` of `f`, `(f x)` or `((f x) y)`.
pub(super) fn defined_name(mut head: &Datum) -> Option<&Name> {
    while let ([first, ..], _) = head.spine() {
        head = first;
    }
    head.word()
}

/// A name means its latest definition so far; failing that, unless it `is_outer`, its first.
pub(super) fn plan(entries: &[Entry], is_outer: impl Fn(&Name) -> bool) -> Result<Vec<Step>, Halt> {
    let mut places: FxHashMap<&Name, Vec<usize>> = FxHashMap::default();
    for (place, entry) in entries.iter().enumerate() {
        entry.names.iter().for_each(|name| places.entry(name).or_default().push(place));
    }
    let meant = |name: &Name, user: usize| {
        let (places, sees_itself) = (places.get(name)?, entries[user].sort == Sort::Function);
        let earlier = places.partition_point(|&place| place < user + usize::from(sees_itself));
        earlier.checked_sub(1).or((!is_outer(name)).then_some(0)).map(|at| places[at])
    };
    let uses = |(user, entry): (usize, &Entry)| entry.used.iter().filter_map(|name| meant(name, user)).collect();
    let mut planner = Planner {
        entries,
        uses: entries.iter().enumerate().map(uses).collect(),
        states: vec![State::Ahead; entries.len()],
        open: Vec::new(),
        steps: Vec::new(),
    };
    let mut is_assigned = vec![false; entries.len()];
    for (user, entry) in entries.iter().enumerate() {
        entry.assigned.iter().filter_map(|name| meant(name, user)).for_each(|place| is_assigned[place] = true);
    }
    (0..entries.len()).try_for_each(|place| planner.arrive_at(place, is_assigned[place]))?;
    (0..entries.len()).try_for_each(|place| planner.provide(place).map(drop))?;
    Ok(planner.steps)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Ahead,
    Declared,
    /// A function whose place has been passed.
    Waiting,
    /// A function whose needs are being provided, at this height in `open`.
    Open(usize),
    Done,
}

struct Planner<'a> {
    entries: &'a [Entry],
    uses: Vec<Vec<usize>>,
    states: Vec<State>,
    open: Vec<usize>,
    steps: Vec<Step>,
}

impl Planner<'_> {
    fn arrive_at(&mut self, place: usize, is_assigned: bool) -> Result<(), Halt> {
        match (self.entries[place].sort, self.states[place]) {
            (Sort::Struct, _) => return self.provide(place).map(drop),
            (Sort::Function, State::Ahead) if !is_assigned => {
                self.states[place] = State::Waiting;
                let is_there =
                    |&used: &usize| used == place || matches!(self.states[used], State::Done | State::Declared);
                return if self.uses[place].iter().all(is_there) { self.provide(place).map(drop) } else { Ok(()) };
            }
            _ => self.provide_for(place)?,
        };
        self.steps.push(match std::mem::replace(&mut self.states[place], State::Done) {
            State::Declared => Step::Initialise(place),
            _ if is_assigned => Step::Variable(place),
            _ => Step::Plain(place),
        });
        Ok(())
    }

    /// Brings into scope all that an entry uses. Gives the lowest open function that it leads back to.
    fn provide_for(&mut self, place: usize) -> Result<usize, Halt> {
        self.uses[place].clone().into_iter().try_fold(usize::MAX, |lowest, used| Ok(lowest.min(self.provide(used)?)))
    }

    /// Tarjan's search for strongly connected components ("Depth-first search and linear graph algorithms", 1972).
    fn provide(&mut self, place: usize) -> Result<usize, Halt> {
        match self.states[place] {
            State::Done | State::Declared => {}
            State::Open(height) => return Ok(height),
            State::Ahead if self.entries[place].sort == Sort::Struct => {
                self.states[place] = State::Done;
                self.steps.push(Step::Plain(place));
            }
            State::Ahead => {
                self.states[place] = State::Declared;
                self.steps.push(Step::Declare(place));
            }
            State::Waiting => {
                let height = self.open.len();
                self.states[place] = State::Open(height);
                self.open.push(place);
                let lowest = deeper(|| self.provide_for(place))?;
                if lowest < height {
                    return Ok(lowest);
                }
                let mut group = self.open.split_off(height);
                group.sort_unstable();
                group.iter().for_each(|&member| self.states[member] = State::Done);
                self.steps.push(if lowest == height { Step::Recursive(group) } else { Step::Plain(place) });
            }
        }
        Ok(usize::MAX)
    }
}
