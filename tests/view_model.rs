//! A reply as data, and as a file, through the public API.

use std::ops::ControlFlow;

use serde_json::{Value, json};
use stepl::{Format, Input, Options, Reply, Session};

fn last(text: &str) -> Reply {
    let (mut session, mut last) = (Session::new(Options::default()).unwrap(), None);
    let keep = |reply| {
        last = Some(reply);
        ControlFlow::Continue(())
    };
    session.run(Input::Text { name: "mine", text }, keep).unwrap();
    last.unwrap()
}

fn model(text: &str) -> Value {
    serde_json::to_value(last(text)).unwrap()
}

#[test]
fn a_term_keeps_its_roles_and_marks() {
    let rows = &model(":trace (\\x. x) 10 + 2")["shown"]["rows"];
    let start = &rows[0]["state"]["term"];
    assert_eq!((&start["text"], &start["redex"]), (&json!("(λx. x) 10 + 2"), &json!([[0, 10]])));
    let roles: String = start["roles"].as_str().unwrap().matches(char::is_alphabetic).collect();
    assert_eq!((&*roles, &start["binders"][0]), ("kbvlsl", &start["binders"][1]));
    assert_eq!(rows[1]["state"]["term"]["result"], json!([[0, 2]]));
}

#[test]
fn a_range_is_in_the_text_as_it_was_written() {
    let befores = [
        "1\r\n2\r\n",
        "1\r2\u{2028}",
        "\u{FEFF}1 + ",
        "(\\e\u{301}. e\u{301}) 1 + ",
        "(\\𝑥. 𝑥) 1\u{A0}+\u{200B} ",
        "-- 😀\r\n(\\ﬁ. ﬁ) 1 + ",
    ];
    // Each again, after text that is long enough to be searched in stretches, which then end at every place in it.
    let padded = |before| {
        (0..64).map(move |length| format!("-- {}\r\n{before}", "ﬁ\u{200B}é ".repeat(20) + &"-".repeat(length)))
    };
    for before in befores.into_iter().flat_map(|before| padded(before).chain([before.into()])) {
        let before = format!(":set typecheck on\n{before}");
        let text = format!("{before}ﬂoo\u{301}p\r\n");
        let start = before.encode_utf16().count();
        assert_eq!(model(&text)["body"]["labels"][0]["range"], json!([start, start + 5]), "{text:?}");
    }
}

#[test]
fn any_reply_goes_into_any_format_without_a_file() {
    for script in [":trace 98760 + 5", "98760 + 5", ":type 98765", ":type 98765 + nowhere"] {
        for extension in ["tex", "typ", "html", "dot", "json", "txt"] {
            let file = last(script).export(Format::of(extension).unwrap()).unwrap();
            let is_absent = extension == "json" && !script.contains("+ 5");
            assert_eq!(String::from_utf8(file).unwrap().contains("98765"), !is_absent, "{script} as {extension}");
        }
    }
}
