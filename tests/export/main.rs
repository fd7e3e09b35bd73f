//! `:export`, as far as it can be checked without the programs that read its files.

mod halts;
#[path = "../memory/mod.rs"]
mod memory;
mod names;
mod pictures;
#[path = "../support/mod.rs"]
mod support;

use std::collections::BTreeSet;
use std::fs;

use memory::{Folder, json_session, last, session_in};
use serde_json::{Value, json};

const EXTENSIONS: [&str; 8] = ["svg", "md", "tex", "typ", "html", "dot", "json", "txt"];
const FIB: &str = ":environment\nlet rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)";

/// The reply to the export, and the file.
fn export(script: &str, extension: &str) -> (String, String) {
    let folder = Folder::with(&[]);
    let replies = memory::json(&mut session_in(&folder, |_| {}), &format!("{script}\n:export out.{extension}"));
    assert_eq!(replies.iter().find(|reply| reply["kind"] == "error"), None);
    (replies[replies.len() - 1]["text"].as_str().unwrap().into(), folder.text(&format!("out.{extension}")))
}

fn exported_json(script: &str) -> Value {
    serde_json::from_str(&export(script, "json").1).unwrap()
}

fn page_data(script: &str) -> Value {
    let page = export(script, "html").1;
    let data = page.split_once("application/json\">").unwrap().1.split_once("</script>").unwrap().0;
    serde_json::from_str(data).unwrap()
}

#[test]
fn every_view_goes_into_every_format() {
    let views = [
        (":trace (1 + 2) * 3", "2 steps"),
        (":step (1 + 2) * 3\n:next", "2 steps"),
        (":safety (1 + 2) * 3", "2 steps"),
        (":environment\n:trace (\\x. x) 1", "1 call"),
        (":environment\n:derive (1 + 2) * 3", "5 nodes"),
        (":environment\n:explore (1 + 2) * 3\n:next", "2 nodes"),
        (":step (1 + 2) * 3\n:why", "2 nodes"),
        (":typing \\x. x", "2 nodes"),
        (":compare eager,lazy: 1 + 2", "2 results"),
        (":graph (\\x. x) ((\\y. y) z)", "3 terms"),
        (":load while-small\n:strategy while-small\n:trace x := 1; y := 2", "3 steps"),
        (":load while-big\n:strategy while-big\n:derive x := 1 + 2", "4 nodes"),
        (":rules E-Beta", "1 rule"),
    ];
    for (script, contents) in views {
        for extension in EXTENSIONS {
            assert_eq!(export(script, extension).0, format!("exported {contents} to out.{extension}"), "{script}");
        }
    }
}

#[test]
fn json_is_the_reply_that_scripts_get() {
    for script in [":trace (\\x. x * x) (1 + 2)", ":environment\n:derive 1 + true", ":graph (\\x. x x) (\\x. x x)"] {
        let mut expected = last(&mut json_session(&Folder::with(&[])), script);
        expected["generator"] = "stepl".into();
        let exported = exported_json(script);
        expected["checksum"] = exported["checksum"].as_str().unwrap().into();
        assert_eq!(exported, expected);
    }
    let rule = &exported_json(":environment\n:rules Add")["sections"][0]["rules"][0];
    assert_eq!((&rule["name"], rule["premises"].as_array().unwrap().len()), (&json!("Add"), 3));
}

#[test]
fn the_view_is_exported_as_it_was_shown_whatever_came_after() {
    let trace = exported_json("let n = 1\n:trace n + 2\nlet n = 10\n:lazy\n:notation sexp\n:type 1");
    assert_eq!((&trace["strategy"], &trace["start"], &trace["term"]), (&json!("eager"), &json!("n + 2"), &json!("3")));
}

#[test]
fn an_export_has_what_show_left_out() {
    let sum = format!(":set show 3\n:trace 0{}", " + 1".repeat(250));
    assert_eq!(exported_json(&sum)["trace"].as_array().unwrap().len(), 250);
    assert_eq!(export(&sum, "tex").1.matches("E-Add").count(), 250);
    assert_eq!(export(&sum, "typ").1.matches("E-Add").count(), 250);
    assert_eq!(export(&sum, "dot").1.matches("E-Add").count(), 250);
    assert_eq!(export(&sum, "txt").1.matches("E-Add").count(), 250);
    assert_eq!(page_data(&sum)["shown"]["rows"].as_array().unwrap().len(), 251);
}

#[test]
fn an_endless_view_stops_at_the_cap_and_says_so() {
    let endless = ":set view-limit 21000\nlet rec up n = up (n + 1)\n:trace up 0";
    let (reply, text) = export(endless, "txt");
    assert_eq!(reply, "exported 20,000 of 21,000 steps to out.txt; the file says what is left out");
    assert!(text.contains("⋮ 1,000 more steps"));
    assert!(export(&format!("{endless}\n:set show 20500"), "json").0.starts_with("exported 20,500 of 21,000 steps"));
}

#[test]
fn a_split_tree_has_every_node_once_and_defines_every_name_that_it_uses() {
    let wide = format!(":environment\n:derive ({})", vec!["1 + 1"; 20].join(", "));
    for script in [format!("{FIB}\n:derive fib 7"), wide] {
        let size = exported_json(&script)["size"].as_u64().unwrap() as usize;
        for (package, bar) in [("ebproof", "\\infer{"), ("bussproofs", "InfC{"), ("mathpartir", "\\inferrule*")] {
            let tex = export(&format!("{script}\n:set latex {package}"), "tex").1;
            // An axiom that is stacked has its rule in brackets, and no bar.
            assert_eq!(tex.matches(bar).count() + tex.matches("\\steplrule{\\ (").count(), size, "{package}");
            let numbers = |text: &str| -> Vec<usize> {
                text.split("{D}}_{").skip(1).map(|rest| rest.split('}').next().unwrap().parse().unwrap()).collect()
            };
            let (headings, trees): (Vec<&str>, Vec<&str>) =
                tex.lines().partition(|line| line.starts_with("\\steplpart"));
            let defined = numbers(&headings.concat());
            assert!(defined.len() > 5 && defined.iter().copied().eq(1..=defined.len()));
            assert_eq!(numbers(&trees.concat()), defined, "{package}");
        }
    }
}

#[test]
fn what_is_not_derived_has_a_dashed_bar() {
    // `Mul` and `Add` are unfinished; `1` and `true` are derived.
    let blocked = ":environment\n:derive (1 + true) * 3";
    for (package, dash) in [("ebproof", "[dashed]"), ("bussproofs", "\\dashedLine"), ("mathpartir", "=\\stepldashed")] {
        let tex = export(&format!("{blocked}\n:set latex {package}"), "tex").1;
        assert_eq!(tex.matches(dash).count(), 2, "{package}");
        assert!(tex.contains("\\steplbad{Add ${\\times}$}") && tex.contains("\\steplbad{blocked}"));
    }
    assert_eq!(export(blocked, "typ").1.matches(", \"dashed\", ").count(), 2);
    assert_eq!(export(blocked, "dot").1.matches("dashed").count(), 2);
    assert!(export(":environment\n:explore 1 + 2", "tex").1.contains("\\steplnote{open"));
}

#[test]
fn names_stay_text() {
    let script = ":trace (\\a_b' α₁ 名前 é. a_b') 1";
    let tex = export(script, "tex").1;
    assert!(tex.is_ascii());
    assert!(tex.contains(r"a\_b' ${\alpha}_{1}$ \steplunknown{540D}\steplunknown{524D} \'{e}."), "{tex}");
    for extension in ["md", "typ", "html", "dot", "json", "txt"] {
        let file = export(script, extension).1;
        assert!(["a_b'", "α₁", "名前"].iter().all(|name| file.contains(name)), "{extension}");
    }
    let signs = ":notation lambda\n:strategy normal\n:trace (\\x. x) <= & % </script>";
    assert!(export(signs, "tex").1.contains(r"<= \& \% </script>"));
    assert!(export(signs, "dot").1.contains("<= &amp; % </script>"));
    assert_eq!(export(signs, "html").1.matches("</script>").count(), 2);
}

#[test]
fn the_page_fetches_nothing() {
    let page = export(":graph (\\x. x) y", "html").1;
    let addresses: BTreeSet<&str> = page.split('"').filter(|text| text.contains("://")).collect();
    assert_eq!(addresses, BTreeSet::from(["http://www.w3.org/2000/svg"]));
    assert!(!page.contains(" src=") && !page.contains("url("));
}

#[test]
fn no_two_terms_of_a_drawn_graph_overlap() {
    const CENTRE: usize = 0;
    const SIZE: usize = 1;
    let graph = page_data(":graph (\\x. x x x) ((\\y. y) ((\\z. z z) (\\z. z z))) ((\\a. a) b)");
    let nodes = graph["shown"]["drawing"]["boxes"].as_array().unwrap();
    assert!(nodes.len() > 10);
    let along = |node: &Value, field: usize, axis: usize| node[field][axis].as_f64().unwrap();
    for (index, a) in nodes.iter().enumerate() {
        for b in &nodes[..index] {
            let is_apart = |axis| {
                2.0 * (along(a, CENTRE, axis) - along(b, CENTRE, axis)).abs()
                    > along(a, SIZE, axis) + along(b, SIZE, axis)
            };
            assert!(is_apart(0) || is_apart(1));
        }
    }
}

#[test]
fn a_refusal_is_clear_and_leaves_no_file() {
    let folder = support::Folder::new();
    let refused = |script: &str, words| folder.run(&["-e", script]).complains(1, words);
    refused(":export a.tex", "there is nothing to export yet");
    refused("1 + 2\n:export a.tex", "there is nothing to export yet");
    refused(":trace 1\n:reset\n:export a.tex", "there is nothing to export yet");
    refused(":trace 1\n:export", "`:export` needs more after it");
    refused(":trace 1\n:export a.gif", "there is no format `.gif`");
    refused(":trace 1\n:export a", "end the name in `.svg`, `.png`, `.pdf`, `.tex`");
    refused(":trace 1\n:export missing/a.tex", "cannot write missing/a.tex");
    refused(":set latex proof", "give `ebproof`, `bussproofs`, `mathpartir` or `none`");
    assert_eq!(fs::read_dir(folder.root()).unwrap().count(), 0);
}

#[test]
fn only_an_export_is_replaced_without_a_bang() {
    for extension in EXTENSIONS {
        let name = format!("mine.{extension}");
        let pasted = format!("my own\n{}", export(":trace 1", extension).1);
        let folder = Folder::with(&[(&name, &pasted)]);
        let mut session = session_in(&folder, |_| {});
        assert_eq!(last(&mut session, &format!(":trace 11\n:export {name}"))["class"], "io");
        assert_eq!(folder.text(&name), pasted);
        assert_eq!(last(&mut session, &format!(":export! {name}"))["kind"], "ok");
        assert_eq!(last(&mut session, &format!(":trace 98765\n:export {name}"))["kind"], "ok");
        assert!(folder.text(&name).contains("98765"));
    }
}
