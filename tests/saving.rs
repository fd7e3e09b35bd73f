//! A saved session restores, whatever made it and wherever it is opened.

mod memory;

use std::path::Path;

use memory::{Folder, json, json_session, last, replies, session_in};
use stepl::{Input, Session};

/// A new session in another folder, started as `stepl -i saved.stepl` starts it.
fn restored(script: &str) -> Session {
    let mut session = json_session(&Folder::with(&[]));
    let said = replies(&mut session, Input::File { path: Path::new("saved.stepl"), bytes: script.as_bytes() });
    assert!(said.iter().all(|reply| !reply.is_error()), "{said:?}\n{script}");
    session
}

fn save(session: &mut Session, folder: &Folder) -> String {
    assert_eq!(last(session, ":save saved.stepl")["kind"], "ok");
    folder.text("saved.stepl")
}

#[test]
fn a_session_of_format_1_opens() {
    let mut session = restored(include_str!("fixtures/session-format-1-with-loads.stepl"));
    assert_eq!(session.strategy(), "need");
    assert_eq!(last(&mut session, "(!count, twice inc 1, inc 1, inc@1 1, nth 3 primes)")["term"], "(2, 21, 11, 2, 7)");
    assert_eq!(last(&mut session, ":strategy normal\n:notation lambda\nswap a b")["term"], "b a");
    assert_eq!(last(&mut session, ":set style")["text"].as_str().unwrap().split_whitespace().nth(1), Some("sos"));
}

#[test]
fn a_raise_is_not_recorded_as_a_value() {
    let folder = Folder::with(&[]);
    let mut session = json_session(&folder);
    json(&mut session, "let r = ref 0\nr := 1; raise 3");
    assert!(save(&mut session, &folder).contains("raise 3\n-- raised 3\n"));
}

#[test]
fn loaded_files_come_along_in_their_own_notations() {
    let folder = Folder::with(&[
        ("lib/all.stepl", ":load pure.lam\n:load more.rkt\nlet four = double 2\n"),
        ("lib/pure.lam", "open = \\x. id x\n"),
        ("lib/more.rkt", "(define (double n)\n  (* 2 n))\n"),
    ]);
    let mut session = json_session(&folder);
    json(&mut session, ":load lib/all.stepl");
    let mut session = restored(&save(&mut session, &folder));
    assert_eq!(last(&mut session, "double four")["term"], "8");
    assert_eq!(last(&mut session, ":free open")["names"][0], "id", "the prelude is out of scope in a λ file");
    assert_eq!(session.strategy(), "eager");
}

#[test]
fn effects_are_replayed_under_the_strategy_and_limits_that_they_had() {
    let folder = Folder::with(&[]);
    let mut session = session_in(&folder, |options| {
        options.whole_terms = true;
        options.strategy = Some("lazy".into());
    });
    let bumps = "(\\x. x + x) (r := !r + 1)";
    json(
        &mut session,
        &format!("let r = ref 0\n{bumps}\n:eager\n{bumps}\nr := !r * 10; raise 1\nr := 0; 1 / 0\n:set limit 1"),
    );
    let mut session = restored(&save(&mut session, &folder));
    assert_eq!(last(&mut session, "!r")["term"], "30");
    assert_eq!(last(&mut session, "1 + 1 + 1")["outcome"], "limit");
}

#[test]
fn a_session_without_the_prelude_keeps_its_numbering() {
    let folder = Folder::with(&[]);
    let mut session = session_in(&folder, |options| (options.whole_terms, options.prelude) = (true, false));
    json(&mut session, "let id x = 1\nlet id x = 2\nlet first = id@1 0");
    assert_eq!(last(&mut restored(&save(&mut session, &folder)), "first")["term"], "1");
}

#[test]
fn saving_a_restored_session_gives_the_same_script() {
    let folder = Folder::with(&[]);
    let mut session = json_session(&folder);
    json(&mut session, "let a = 5;; - 4;; let b =\n  a + 1\n:load church\n:notation sexp\n(+ a b)");
    let first = save(&mut session, &folder);
    let mut again = json_session(&folder);
    replies(&mut again, Input::File { path: Path::new("saved.stepl"), bytes: first.as_bytes() });
    assert_eq!(save(&mut again, &folder), first);
    assert_eq!(last(&mut again, "a")["term"], "5");
}

#[test]
fn a_later_format_is_refused_whole() {
    let mut session = json_session(&Folder::with(&[("new.stepl", "-- stepl session, format 2\nlet x = 1\n")]));
    assert!(last(&mut session, ":load new.stepl")["message"].as_str().unwrap().contains("format 2"));
    assert_eq!(last(&mut session, "x")["outcome"], "stuck");
}

#[test]
fn saving_over_a_session_that_was_not_loaded_keeps_it() {
    let folder = Folder::with(&[]);
    let said = |script: &str| last(&mut json_session(&folder), script)["text"].as_str().unwrap().to_string();
    assert!(!said("let a = 1\n:save w.stepl\nlet b = 2\n:save w.stepl").contains(".bak"));
    assert!(!said(":load w.stepl\nlet c = 3\n:save w.stepl").contains(".bak"));
    assert!(said("let d = 4\n:save w.stepl").ends_with("w.stepl.bak"));
    assert!(said(":load w.stepl\n:reset\n:save w.stepl").ends_with("w.stepl.bak2"));
    assert!(folder.text("w.stepl.bak").contains("let c = 3") && folder.text("w.stepl.bak2").contains("let d = 4"));
}

#[test]
fn saving_over_a_session_that_was_not_all_restored_keeps_it() {
    for script in ["-- stepl session, format 1\nlet a = 1\nlet b = (2 +\n", "-- stepl session, format 2\nlet a = 1\n"] {
        let folder = Folder::with(&[("saved.stepl", script)]);
        let mut session = json_session(&folder);
        replies(&mut session, Input::File { path: Path::new("saved.stepl"), bytes: script.as_bytes() });
        save(&mut session, &folder);
        assert_eq!(folder.text("saved.stepl.bak"), script);
    }
}

#[test]
fn exporting_keeps_only_a_file_that_was_edited() {
    for name in ["t.tex", "t.typ", "t.html", "t.dot", "t.json", "t.txt"] {
        let folder = Folder::with(&[]);
        let export =
            |term: &str| last(&mut json_session(&folder), &format!(":trace {term}\n:export {name}")).to_string();
        assert!(!export("1 + 2").contains(".bak") && !export("3 + 4").contains(".bak"));
        let edited = folder.text(name) + "my note";
        folder.put(name, &edited);
        assert!(export("5 + 6").contains(".bak"));
        assert_eq!(folder.text(&format!("{name}.bak")), edited);
    }
}

#[test]
fn a_quoted_path_holds_anything_and_a_comment_cuts_no_name_short() {
    let folder = Folder::with(&[]);
    let mut session = json_session(&folder);
    for name in ["hw # 2.stepl", "a -- b;; (* c", " Zoë’s \"ﬁle\" ", "e\u{301};"] {
        assert_eq!(last(&mut session, &format!("let k = 7\n:save \"{name}\" -- a comment"))["kind"], "ok", "{name}");
        assert!(folder.text(name).contains("let k = 7"));
        assert_eq!(last(&mut json_session(&folder), &format!(":load \"{name}\";; k"))["term"], "7");
    }
    assert!(last(&mut session, ":save hw # 2.stepl")["message"].as_str().unwrap().contains(":save \"hw # 2.stepl\""));
    assert_eq!(last(&mut session, ":save hw -- my work")["kind"], "ok");
}

#[test]
fn a_position_has_its_store() {
    assert_eq!(last(&mut json_session(&Folder::with(&[])), ":step !(ref 2) + 1\n:next")["store"][0], "2");
}
