//! A spec in a session: its name, reloading, saving, and terms that pass between specs.

use serde_json::Value;

use crate::memory::{Folder, json, json_session, last, session_in, shown};

const SUMS: &str = "sort Sum = Lit of Int | Add of {Sum, Sum}
judgment eval : Sum => Int
rule [Lit] Lit n => n
rule [Add]
  a => m; b => n
  ---
  Add{a, b} => m + n
";

fn message(reply: &Value) -> &str {
    reply["message"].as_str().unwrap()
}

#[test]
fn reload_replaces_the_current_strategy_and_keeps_named_terms() {
    let folder = Folder::with(&[("sums.dops", SUMS)]);
    let mut session = json_session(&folder);
    assert_eq!(last(&mut session, ":load sums.dops\n:strategy sums\nlet t = Add{Lit 2, Lit 3}\nt")["term"], "5");
    folder.put(
        "sums.dops",
        &SUMS.replace("m + n", "m * n").replace("Lit of Int | Add of {Sum, Sum}", "Add of {Sum, Sum} | Lit of Int"),
    );
    assert_eq!(last(&mut session, ":reload\nt")["term"], "6");

    folder.put("sums.dops", &SUMS.replace("m + n", "m + k"));
    let replies = json(&mut session, ":reload\nt");
    assert_eq!((&replies[0]["line"], &replies[1]["term"]), (&7.into(), &"6".into()));

    folder.put("sums.dops", &SUMS.replace("Lit", "Num"));
    assert!(message(&last(&mut session, ":reload\nt")).contains("another spec"));
}

#[test]
fn a_name_that_is_taken_is_refused() {
    let files = ["sums.dops", "other/sums.dops", "eager.dops", "cek.dops"].map(|name| (name, SUMS));
    let mut session = json_session(&Folder::with(&files));
    assert!(
        json(&mut session, ":load sums.dops\n:load ./sums.dops\n:load cek\n:load cek")
            .iter()
            .all(|reply| reply["kind"] == "ok")
    );
    for (file, _) in &files[1..] {
        assert!(message(&last(&mut session, &format!(":load {file}"))).contains("is taken"), "{file}");
    }
}

#[test]
fn a_failed_script_takes_its_spec_with_it() {
    let mut session =
        json_session(&Folder::with(&[("sums.dops", SUMS), ("all.stepl", ":load sums.dops\n:strategy sums\nLit")]));
    assert_eq!(last(&mut session, ":load all.stepl")["kind"], "error");
    assert_eq!(last(&mut session, ":strategy sums")["class"], "usage");
    assert_eq!(session.strategy(), "eager");
}

#[test]
fn a_saved_session_needs_no_spec_file() {
    let folder = Folder::with(&[("course/sums.dops", SUMS)]);
    let script = ":load course/sums.dops\n:load while-big\n:strategy while-big\nlet p = x := 1; y := x\n\
                  :strategy sums\nlet t = Add{Lit 2, Lit (-3)}\n:save saved.stepl";
    json(&mut json_session(&folder), script);

    let elsewhere = Folder::with(&[("saved.stepl", &folder.text("saved.stepl"))]);
    let mut restored = json_session(&elsewhere);
    assert_eq!(last(&mut restored, ":load saved.stepl\nt")["term"], "-1");
    assert_eq!(last(&mut restored, ":source sums")["text"], SUMS.trim_end());
    assert_eq!(last(&mut restored, ":strategy while-big\np")["term"], "x |-> 1, y |-> 1");

    // It can be saved again, and the file can take the saved text's place.
    json(&mut restored, ":reset\n:save again.stepl");
    elsewhere.put("sums.dops", &SUMS.replace("m + n", "m - n"));
    let script = ":load again.stepl\n:strategy sums\nAdd{Lit 2, Lit 3}\n:load sums.dops\nAdd{Lit 2, Lit 3}";
    let replies = json(&mut json_session(&elsewhere), script);
    assert_eq!([&replies[2]["term"], &replies[4]["term"]], ["5", "-1"]);
}

#[test]
fn specs_with_the_same_constructors_can_be_compared() {
    let mut session =
        json_session(&Folder::with(&[("sums.dops", SUMS), ("products.dops", &SUMS.replace("m + n", "m * n"))]));
    json(&mut session, ":load sums.dops\n:load products.dops\n:strategy sums\nlet t = Add{Lit 2, Lit 3}");
    for command in [":compare sums,products: t", ":compare t"] {
        let table = last(&mut session, command);
        assert_eq!([0, 1].map(|index| &table["results"][index]["term"]), ["5", "6"]);
    }
    let claims = json(&mut session, ":assert t ~> Lit 5\n:assert t ~> 5\n:assert t ~> 6\n:assert t is value");
    assert_eq!(claims.iter().map(|claim| &claim["holds"]).collect::<Vec<_>>(), [true, true, false, true]);
    assert_eq!(last(&mut session, "5")["class"], "type");
}

#[test]
fn the_sessions_definitions_run_under_a_spec() {
    let mut session = session_in(&Folder::with(&[]), |options| options.strategy = Some("cek".into()));
    let parity = "let rec even n = if n = 0 then true else odd (n - 1) and odd even = if even = 0 then false else true";
    assert_eq!(last(&mut session, &format!("{parity}\neven 1"))["term"], "false");
    assert_eq!(
        last(&mut session, "let rec sum n = if n = 0 then 0 else n + sum (n - 1)\ncompose sum id 4")["term"],
        "10"
    );
    assert_eq!(last(&mut session, "let t = Num 3\nsum t")["term"], "6");
    assert_eq!(last(&mut session, "let t = 4\nsum t")["term"], "10");
    assert_eq!(last(&mut session, ":load stlc\n:strategy stlc\nlet pos (n : int) = 0 < n\npos")["term"], "int -> bool");
    assert_eq!(last(&mut session, ":derive pos")["status"], "complete");
}

#[test]
fn a_program_goes_on_after_a_token_that_cannot_end_it() {
    let mut session = session_in(&Folder::with(&[]), |options| options.strategy = Some("while-big".into()));
    let script =
        "x := 1;\n(* next *)\nwhile x < 3 do\nx := x + 1\nundo := 1\n:assert y := 1;\nskip ~> y |-> 1\nx := 1;\n\nskip";
    let replies = json(&mut session, script);
    assert_eq!([&replies[0]["term"], &replies[1]["term"]], ["x |-> 3", "undo |-> 1"]);
    assert_eq!((&replies[2]["holds"], &replies[3]["class"], replies.len()), (&true.into(), &"syntax".into(), 5));
    for (entry, is_complete) in
        [("x := 1;", false), ("x := 1;\n", true), ("x := undo", true), ("<skip, {}>", true), (":help if", true)]
    {
        assert_eq!(session.is_complete(entry), is_complete, "{entry}");
    }
}

#[test]
fn a_binder_captures_nothing_in_a_definition_that_is_written_out() {
    let mut session = session_in(&Folder::with(&[]), |options| options.strategy = Some("normal".into()));
    json(&mut session, ":notation lambda\nlet k = \\a. y\n:load smallstep\n:strategy smallstep");
    assert_eq!(last(&mut session, r"(\y. k) (\z. z)")["term"], r"\a. y");
    assert_eq!(last(&mut session, r"\y. k y")["term"], r"\y'. (\a. y) y'");
}

#[test]
fn a_comment_of_either_kind_is_the_summary() {
    for comment in ["-- Sums.", "(* Sums.\n   And no more. *)"] {
        let mut session = json_session(&Folder::with(&[("sums.dops", &format!("{comment}\n{SUMS}"))]));
        json(&mut session, ":load sums.dops");
        assert_eq!(shown(&mut session, ":strategy sums"), "sums: Sums\n");
    }
}
