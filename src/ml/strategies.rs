//! The built-in strategies. A new one is a line here.

use std::rc::Rc;

use crate::language::{Info, Strategy};
use crate::ml::rules::big::{BigStep, Variables};
use crate::ml::rules::small::SmallStep;
use crate::ml::rules::{Order, Passing};

/// The first is the default.
pub(crate) fn built_in() -> Vec<Rc<dyn Strategy>> {
    use Variables::{Dynamic, Environment, Substitution};

    let info = |name: &str, alias, summary: &str, passing: Passing| {
        let is_slow = matches!(name, "eager" | "substitution");
        let advice = is_slow.then_some("`:environment` gives the same results much faster");
        Info { name: name.into(), alias, summary: summary.into(), meaning: passing.meaning(), advice }
    };
    let small = |order: Order, name, alias, summary| -> Rc<dyn Strategy> {
        Rc::new(SmallStep { info: info(name, alias, summary, order.passing()), order })
    };
    let big = |variables, passing, name, alias, summary| -> Rc<dyn Strategy> {
        Rc::new(BigStep { info: info(name, alias, summary, passing), variables, passing })
    };
    vec![
        small(Order::Eager, "eager", Some("cbv"), "small steps, call by value, by substitution"),
        small(Order::Lazy, "lazy", Some("cbn"), "small steps, call by name, by substitution"),
        big(Substitution, Passing::Value, "substitution", Some("subst"), "big steps, call by value: e ⇓ v"),
        big(Environment, Passing::Value, "environment", Some("env"), "big steps, call by value, closures: ρ ⊢ e ⇓ v"),
        small(Order::Need, "need", None, "small steps, call by need, with a heap of thunks"),
        big(Substitution, Passing::Name, "lazy-substitution", None, "big steps, call by name, by substitution"),
        big(Environment, Passing::Name, "lazy-environment", None, "big steps, call by name, closures"),
        big(Dynamic, Passing::Value, "dynamic", None, "big steps, call by value, dynamic scope"),
        small(Order::Normal, "normal", None, "under binders too, the leftmost outermost redex first"),
        small(Order::Applicative, "applicative", None, "under binders too, the leftmost innermost redex first"),
        small(Order::Head, "head", None, "under binders too, the head redex only"),
    ]
}
