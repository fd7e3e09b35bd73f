//! The normal form of a pure λ-term, by lazy evaluation and read-back.
//!
//! Only the result matters here, and not the steps, so each argument is evaluated at most once.
//! Normal order copies them instead, which makes Church's arithmetic exponentially slower.

use std::cell::RefCell;
use std::rc::Rc;

use super::limit::{Meter, Undecided};
use crate::base::budget::Budget;
use crate::base::deep::deeper;
use crate::base::list::List;
use crate::language::Ending;
use crate::ml::rules::{Order, run_in_order};
use crate::ml::term::{Kind, Pattern, Store, Term};

/// How many steps a term that gave no result is watched for a cycle.
const CYCLE_WATCH: u64 = 1000;

/// For a term whose names are unfolded. `None` if it is known to have no normal form.
pub(super) fn normal_form(term: &Term, budget: Budget) -> Result<Option<Term>, Undecided> {
    if term.is_known_normal() {
        return Ok(Some(term.clone()));
    }
    let whole = thunk(Contents::Delayed(term.clone(), List::default()));
    let normal = Normaliser { meter: Meter::new(budget) }.read_back(whole, 0);
    let watch = Budget { steps: CYCLE_WATCH, ..budget };
    let cycles =
        || matches!(run_in_order(Order::Normal, term.clone(), Store::default(), watch).ending, Ending::Cycle(_));
    if normal.is_err() && cycles() { Ok(None) } else { normal.map(Some) }
}

type Thunk = Rc<RefCell<Contents>>;

fn thunk(contents: Contents) -> Thunk {
    Rc::new(RefCell::new(contents))
}

#[derive(Clone)]
enum Contents {
    Delayed(Term, List<Thunk>),
    Evaluated(Value),
}

#[derive(Clone)]
enum Value {
    Function(Pattern, Term, List<Thunk>),
    /// A variable with its arguments, the last first.
    Neutral(Variable, List<Thunk>),
}

#[derive(Clone)]
enum Variable {
    Free(Term),
    /// Of the result's binder that stands under this many others.
    Bound(u32),
}

enum Frame {
    Argument(Thunk),
    Update(Thunk),
}

/// Each β-step and each node of the result counts against the budget.
struct Normaliser {
    meter: Meter,
}

impl Normaliser {
    /// The normal form of a thunk that stands under `depth` binders.
    fn read_back(&mut self, whole: Thunk, depth: u32) -> Result<Term, Undecided> {
        self.meter.count()?;
        deeper(|| match self.force(whole)? {
            Value::Function(x, body, env) => {
                let variable = thunk(Contents::Evaluated(Value::Neutral(Variable::Bound(depth), List::default())));
                let body = self.read_back(thunk(Contents::Delayed(body, env.push(variable))), depth + 1)?;
                Ok(Term::new(Kind::Lam(x, body)))
            }
            Value::Neutral(variable, arguments) => {
                let head = match variable {
                    Variable::Free(name) => name,
                    Variable::Bound(level) => Term::new(Kind::Var(depth - 1 - level)),
                };
                let last_first: Vec<&Thunk> = arguments.iter().collect();
                last_first.into_iter().try_rfold(head, |function, argument| {
                    Ok(Term::new(Kind::App(function, self.read_back(argument.clone(), depth)?)))
                })
            }
        })
    }

    /// Evaluates to a weak head normal form.
    fn force(&mut self, whole: Thunk) -> Result<Value, Undecided> {
        let mut stack = Vec::new();
        let mut focus = enter(whole, &mut stack);
        loop {
            focus = match focus {
                Contents::Delayed(term, env) => match term.kind() {
                    Kind::App(f, a) => {
                        stack.push(Frame::Argument(thunk(Contents::Delayed(a.clone(), env.clone()))));
                        Contents::Delayed(f.clone(), env)
                    }
                    Kind::Lam(x, body) => Contents::Evaluated(Value::Function(x.clone(), body.clone(), env)),
                    Kind::Var(index) if let Some(bound) = env.get(*index as usize) => enter(bound.clone(), &mut stack),
                    _ => Contents::Evaluated(Value::Neutral(Variable::Free(term), List::default())),
                },
                Contents::Evaluated(value) => match (stack.pop(), value) {
                    (None, value) => return Ok(value),
                    (Some(Frame::Update(thunk)), value) => {
                        thunk.replace(Contents::Evaluated(value.clone()));
                        Contents::Evaluated(value)
                    }
                    (Some(Frame::Argument(a)), Value::Function(_, body, env)) => {
                        self.meter.count()?;
                        Contents::Delayed(body, env.push(a))
                    }
                    (Some(Frame::Argument(a)), Value::Neutral(x, arguments)) => {
                        Contents::Evaluated(Value::Neutral(x, arguments.push(a)))
                    }
                },
            };
        }
    }
}

fn enter(thunk: Thunk, stack: &mut Vec<Frame>) -> Contents {
    let contents = thunk.borrow().clone();
    stack.extend(matches!(contents, Contents::Delayed(..)).then_some(Frame::Update(thunk)));
    contents
}
