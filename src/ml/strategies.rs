//! The built-in strategies. A new one is a line here.

use std::rc::Rc;

use super::rules::big::{BigStep, Variables};
use super::rules::small::SmallStep;
use super::rules::{Order, Passing};
use crate::language::{Info, Language, Strategy};

/// The language that they all run.
pub(super) struct Ml;

impl Language for Ml {}

const TRY_ENVIRONMENT: Option<&str> = Some("`:environment` gives the same results much faster");

/// The default, and the one by which a definition runs if it has to run at once.
pub(crate) fn eager() -> Rc<dyn Strategy> {
    let info = main("eager", "cbv", "small steps, call by value, by substitution");
    small(Order::Eager, Info { advice: TRY_ENVIRONMENT, ..info })
}

/// The default for the pure λ-calculus.
pub(crate) fn normal() -> Rc<dyn Strategy> {
    small(Order::Normal, Info::new("normal", "under binders too, the leftmost outermost redex first"))
}

pub(crate) fn built_in() -> Vec<Rc<dyn Strategy>> {
    use Passing::{Name, Value};
    use Variables::{Dynamic, Environment, Substitution};

    let substitution = main("substitution", "subst", "big steps, call by value: e ⇓ v");
    vec![
        eager(),
        small(Order::Lazy, main("lazy", "cbn", "small steps, call by name, by substitution")),
        big(Substitution, Value, Info { advice: TRY_ENVIRONMENT, ..substitution }),
        big(Environment, Value, main("environment", "env", "big steps, call by value, closures: ρ ⊢ e ⇓ v")),
        small(Order::Need, Info::new("need", "small steps, call by need, with a heap of thunks")),
        big(Substitution, Name, Info::new("lazy-substitution", "big steps, call by name, by substitution")),
        big(Environment, Name, Info::new("lazy-environment", "big steps, call by name, closures")),
        big(Dynamic, Value, Info::new("dynamic", "big steps, call by value, dynamic scope")),
        normal(),
        small(Order::Applicative, Info::new("applicative", "under binders too, the leftmost innermost redex first")),
        small(Order::Head, Info::new("head", "under binders too, the head redex only")),
    ]
}

fn main(name: &str, alias: &'static str, summary: &str) -> Info {
    Info { alias: Some(alias), is_main: true, ..Info::new(name, summary) }
}

fn small(order: Order, info: Info) -> Rc<dyn Strategy> {
    Rc::new(SmallStep { info: Info { meaning: order.passing().meaning(), ..info }, order })
}

fn big(variables: Variables, passing: Passing, info: Info) -> Rc<dyn Strategy> {
    Rc::new(BigStep { info: Info { meaning: passing.meaning(), ..info }, variables, passing })
}
