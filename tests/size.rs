//! Large and endless programs get an answer or a refusal that names the limit, and the session goes on.

mod support;

use serde_json::Value;
use support::Folder;

const STRICT: [&str; 3] = ["eager", "substitution", "environment"];

/// The reply to the script's last item. The item after it must still work.
fn answer(flags: &[&str], script: &str) -> Value {
    let folder = Folder::new().with("script.stepl", format!("{script}\n;;\n40 + 2\n"));
    let mut replies = folder.run(&[&["--json", "script.stepl"], flags].concat()).json();
    assert_eq!(replies.pop().unwrap()["term"], "42");
    replies.pop().unwrap()
}

fn reason(reply: &Value) -> &str {
    assert_eq!(reply["outcome"], "limit", "{reply}");
    reply["reason"].as_str().unwrap()
}

/// A value of `2^depth` leaves, which shares all but `depth` of its nodes.
fn doubled(depth: usize) -> String {
    format!("let d x = (x, x) in {}1{}", "d (".repeat(depth), ")".repeat(depth))
}

#[test]
fn recursion_goes_deeper_than_any_stack() {
    for strategy in STRICT {
        let reply =
            answer(&["-s", strategy], "let rec total n = if n = 0 then 0 else n + total (n - 1) in total 100000");
        assert_eq!(reply["term"], "5000050000", "{strategy}");
    }
}

#[test]
fn a_long_line_of_strings_beyond_ascii_is_read_in_linear_time() {
    let strings = ["\"é\""; 20_000].join(", ");
    assert_eq!(answer(&[], &format!("length [{strings}]"))["term"], "20000");
}

#[test]
fn the_ways_to_many_outcomes_take_linear_room() {
    let rules = "syntax\n  n : int\n  e ::= n | from n\njudgment step: e ⟶ e' @steps @final e = n\n\
                 rule Stop: from n ⟶ n\nrule More: from n ⟶ from n1   where n1 = n + 1\n";
    let script = ":set show 3\n:set view-limit 100000\n:outcomes from 0";
    let ran = Folder::new().with("pick.rules", rules).run(&["-s", "pick.rules", "-e", script]);
    // Each state has two steps, of which one is to an outcome.
    let last = "2\n  by More (:choose 2), More (:choose 2), Stop (:choose 1)\n50,000 outcomes (49,997 not shown)";
    assert!(ran.stdout.contains(last), "{}", ran.stdout);
}

#[test]
fn a_loop_that_makes_cells_runs_in_constant_memory() {
    let script =
        "let rec spin n = if n = 0 then 0 else let r = ref () in r := (r, n, n, n); spin (n - 1) in spin 100000";
    for strategy in STRICT {
        assert_eq!(answer(&["-s", strategy, "--set", "memory=16"], script)["term"], "0", "{strategy}");
    }
}

#[test]
fn a_term_that_grows_without_end_meets_the_memory_limit() {
    for strategy in ["eager", "lazy", "need", "normal", "substitution", "environment", "lazy-environment", "dynamic"] {
        let reply = answer(&["-s", strategy, "--set", "memory=16"], "let rec grow n = 1 + grow (n + 1) in grow 0");
        assert!(reason(&reply).contains("memory limit of 16 MiB"), "{strategy}");
    }
}

#[test]
fn a_number_squared_for_ever_meets_the_size_limit() {
    for strategy in STRICT {
        assert!(reason(&answer(&["-s", strategy], "let rec square n = square (n * n) in square 2")).contains("bits"));
    }
}

#[test]
fn a_value_that_is_exponential_in_print_is_compared_and_elided() {
    for strategy in STRICT {
        assert_eq!(answer(&["-s", strategy], &format!("let v = {} in v == v", doubled(60)))["term"], "true");
    }
    let shown = Folder::new().run(&["-e", &doubled(60)]).stdout;
    assert!(shown.contains('…') && shown.len() < 50_000);
}

#[test]
fn work_that_doubles_without_a_call_meets_the_limit() {
    let script = format!("let x = 1 + 1 in {}x", "let x = x + x in ".repeat(60));
    for strategy in ["lazy", "lazy-environment"] {
        assert!(reason(&answer(&["-s", strategy, "--set", "limit=100"], &script)).contains("limit of 100"));
    }
}

#[test]
fn thousands_of_definitions_may_build_on_each_other() {
    let definitions: String = (0..3000).map(|n| format!("let a{} = a{n} + 1\n", n + 1)).collect();
    for strategy in ["eager", "lazy", "environment", "need"] {
        assert_eq!(answer(&["-s", strategy], &format!("let a0 = 0\n{definitions}a3000"))["term"], "3000");
    }
}

#[test]
fn a_deep_redex_is_shown_with_its_innermost_frames() {
    let script = ":step let rec total n = if n = 0 then 0 else n + total (n - 1) in total 5000\n:until E-IfTrue";
    let shown = Folder::new().run(&["-e", script]).stdout;
    assert!(shown.contains("inside 4,979 more frames"), "{shown}");
}

#[test]
fn a_raise_far_from_its_try_is_shown_as_a_redex() {
    let dive = "let rec dive n = if n = 0 then raise 7 else 1 + dive (n - 1)";
    let script = format!("{dive}\n:step try dive 1000 with n => n\n:until E-IfTrue\n:next");
    let shown = Folder::new().run(&["-e", &script]).stdout;
    assert!(shown.contains("1 + □") && shown.contains("inside 981 more frames"), "{shown}");
    assert!(shown.contains("→ 7"), "{shown}");
}

#[test]
fn the_graph_of_a_huge_term_is_cut_off() {
    let reply = answer(&[], &format!(":graph (rec f = \\x. f){}", " 1".repeat(40_000)));
    assert_eq!(reply["complete"], false);
}

#[test]
fn thousands_of_fields_and_tags_are_typed() {
    let each = |text: &dyn Fn(usize) -> String| (0..4000).map(text).collect::<String>();
    let (fields, arms) = (each(&|n| format!("r.a{n} + ")), each(&|n| format!(" | [a{n}=x] => [b{n}=x + 1]")));
    let (branches, elements) = (each(&|n| format!("if b then [a{n}=1] else ")), each(&|n| format!("[a{n}=1] :: ")));
    let programs = [
        format!("\\r. {fields}0"),
        format!("\\u. case u of{arms}"),
        format!("\\b. {branches}[a0=2]"),
        format!("{elements}[]"),
    ];
    for (program, labels) in programs.iter().zip([4000, 8000, 4000, 4000]) {
        let ty = answer(&[], &format!(":type {program}"))["type"].as_str().unwrap().to_owned();
        assert_eq!(ty.matches(": int").count(), labels);
    }
}
