//! stepl's sessions, as the playground's workers see them. Replies cross as JSON, in the view model.

mod host;

use std::alloc::System;
use std::ops::ControlFlow;
use std::path::Path;
use std::rc::Rc;

use cap::Cap;
use serde_json::{Value, json};
use stepl::{Completion, Grade, Homework, Input, Options, Reply};
use wasm_bindgen::prelude::wasm_bindgen;

use host::Host;

#[global_allocator]
static ALLOCATOR: Cap<System> = Cap::new(System, usize::MAX);

/// In MiB. A browser may end a page that takes much more.
const MEMORY: &str = "512";

#[wasm_bindgen]
pub struct Session {
    session: stepl::Session,
    options: Options,
}

#[wasm_bindgen]
impl Session {
    /// With `for_programs`, replies are those of `--json`.
    #[wasm_bindgen(constructor)]
    pub fn new(host: Host, for_programs: bool) -> Result<Session, String> {
        let host = Rc::new(host);
        let mut options = Options::default();
        options.files = Some(host.clone());
        options.monitor = host;
        options.whole_terms = for_programs;
        options.interactive = !for_programs;
        options.settings.push(("memory".into(), MEMORY.into()));
        let session = stepl::Session::new(options.clone()).map_err(|refusal| refusal.to_json())?;
        Ok(Session { session, options })
    }

    pub fn branch(&self) -> Session {
        Session { session: self.session.branch(), options: self.options.clone() }
    }

    /// An array with the reply to each item.
    pub fn run(&mut self, text: &str, at_prompt: bool) -> String {
        let input = if at_prompt { Input::Entry(text) } else { Input::Text { name: "<program>", text } };
        let mut replies = Vec::new();
        let read = self.session.run(input, |reply| {
            replies.push(reply);
            ControlFlow::Continue(())
        });
        replies.extend(read.err());
        self.array(&replies)
    }

    pub fn absorb(&mut self, expression: &str) {
        self.session.absorb(expression);
    }

    /// An array with the verdicts of `stepl check` on a file, under the present strategy, and then its mark.
    pub fn grade(&self, name: &str, text: &str) -> String {
        let homework = Homework { path: Path::new(name), bytes: text.as_bytes() };
        let mut options = self.options.clone();
        options.strategy = Some(self.session.strategy().into());
        match Grade::of(homework, None, options) {
            Ok(grade) => self.array(&[grade.replies(), &[grade.mark()]].concat()),
            Err(refusal) => self.array(&[refusal]),
        }
    }

    pub fn analyse(&self, name: &str, text: &str) -> String {
        json!(self.session.analyse(Path::new(name), text)).to_string()
    }

    /// The words that could follow `before` in a file, and the part of them that is typed.
    pub fn complete(&self, name: &str, before: &str, after: &str) -> String {
        let (Completion::Words { start, words } | Completion::Path { start, words }) =
            self.session.complete_in(Path::new(name), &[before, after].concat(), before.len());
        json!({ "typed": before[start..], "words": words }).to_string()
    }

    #[wasm_bindgen(js_name = isComplete)]
    pub fn is_complete(&self, entry: &str) -> bool {
        self.session.is_complete(entry)
    }

    /// What the menus offer, and what is chosen.
    pub fn describe(&self) -> String {
        let (Completion::Words { words: notations, .. } | Completion::Path { words: notations, .. }) =
            self.session.complete(":notation ", usize::MAX);
        let [strategies, shipped] = self.session.strategies();
        let commands = stepl::Session::commands().into_iter();
        let commands = commands.map(|it| json!({ "name": it.name, "usage": it.usage, "summary": it.summary }));
        json!({
            "strategy": self.session.strategy(),
            "notation": self.session.notation(),
            "strategies": strategies,
            "shipped": shipped,
            "notations": notations,
            "commands": Value::from_iter(commands),
        })
        .to_string()
    }

    fn array(&self, replies: &[Reply]) -> String {
        match self.options.whole_terms {
            true => format!("[{}]", replies.iter().map(Reply::to_json).collect::<Vec<_>>().join(",")),
            false => serde_json::to_string(replies).unwrap_or_default(),
        }
    }
}
