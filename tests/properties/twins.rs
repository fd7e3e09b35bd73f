//! A semantics in Dops, and the same in `.rules`, give the same results.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use stepl::Input;

use crate::memory::{Folder, replies, session_in};

/// Programs that read alike in `ml` and in CoPL's ML. Each is closed by the bindings before it.
fn programs() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(&["0", "1", "7", "x", "y", "x", "true"][..]).prop_map(String::from);
    let forms = [
        "(A + B)",
        "(A - B)",
        "(A * B)",
        "(if A < B then C else x)",
        "(let x = A in B)",
        "((fun y -> A) B)",
        "(let f = fun y -> A in let x = B in f C)",
        "(let rec g = fun y -> if y < 1 then A else B + g (y - 1) in g 2)",
    ];
    let nested = leaf.prop_recursive(3, 24, 3, move |inner| {
        (prop::sample::select(forms.to_vec()), [inner.clone(), inner.clone(), inner])
            .prop_map(|(form, [a, b, c])| form.replace('A', &a).replace('B', &b).replace('C', &c))
    });
    nested.prop_map(|body| format!("let x = 2 in let y = 3 in {body}"))
}

#[test]
fn environments_in_rules_agree_with_environments_and_substitution_in_dops() {
    let folder = Folder::with(&[
        ("EvalML1.rules", include_str!("../../prelude/copl/EvalML1.rules")),
        ("EvalML2.rules", include_str!("../../prelude/copl/EvalML2.rules")),
        ("twin.rules", include_str!("../../prelude/copl/EvalML3.rules")),
    ]);
    let mut sessions = ["twin.rules", "closures", "bigstep"]
        .map(|name| session_in(&folder, |options| options.strategy = Some(name.into())));
    let mut runner = TestRunner::new_with_rng(Config::default(), TestRng::deterministic_rng(RngAlgorithm::default()));
    let mut values = 0;
    for _ in 0..100 {
        let text = programs().new_tree(&mut runner).unwrap().current();
        let results = sessions.each_mut().map(|session| {
            let reply: serde_json::Value = serde_json::from_str(
                &replies(session, Input::Text { name: "twin", text: &text })[0].to_json().to_string(),
            )
            .unwrap();
            (reply["outcome"].to_string(), (reply["outcome"] == "value").then(|| reply["term"].to_string()))
        });
        assert!(results.iter().all(|result| *result == results[0]), "{text}: {results:?}");
        values += usize::from(results[0].1.is_some());
    }
    assert!(values > 30, "{values}");
}
