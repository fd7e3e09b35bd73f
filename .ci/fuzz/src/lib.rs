//! What the fuzz targets share: a session that is interrupted after a fixed amount of work.

use std::cell::Cell;
use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use serde_json::Value;
use stepl::{Files, Input, Monitor, Options, Session, TextOptions};

/// Presses Ctrl-C after so many checks, so that a failure can be repeated.
struct Impatient(Cell<u32>);

impl Monitor for Impatient {
    fn interrupted(&self) -> bool {
        self.0.set(self.0.get().saturating_sub(1));
        self.0.get() == 0
    }
}

/// Every `.dops` or `.rules` file has this text; no other file exists, and what is written is dropped.
struct OneSpec(String);

impl Files for OneSpec {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let is_spec = stepl::is_spec_file(path);
        is_spec.then(|| self.0.clone().into_bytes()).ok_or(io::ErrorKind::NotFound.into())
    }

    fn write(&self, _path: &Path, _bytes: &[u8]) -> io::Result<()> {
        Ok(())
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        Ok(path.into())
    }

    fn home(&self) -> Option<PathBuf> {
        None
    }
}

pub fn session(spec: &str, whole_terms: bool) -> Session {
    Session::new(options(spec, whole_terms)).expect("the options are valid")
}

pub fn options(spec: &str, whole_terms: bool) -> Options {
    let mut options = Options::default();
    options.prelude = false;
    options.whole_terms = whole_terms;
    options.settings = vec![("limit".into(), "300".into()), ("show".into(), "20".into())];
    options.files = Some(Rc::new(OneSpec(spec.into())));
    options.monitor = Rc::new(Impatient(Cell::new(300)));
    options
}

/// Runs a script. Each reply must be one line of JSON, and text that is safe for a terminal.
pub fn run(session: &mut Session, script: &str) -> Vec<Value> {
    replies(session, Input::Text { name: "fuzz", text: script }, script.len().is_multiple_of(4))
}

pub fn replies(session: &mut Session, input: Input, ascii: bool) -> Vec<Value> {
    let mut replies = Vec::new();
    let _ = session.run(input, |reply| {
        let text = reply.to_text(&TextOptions { width: 40, color: false, ascii });
        assert!(!text.chars().any(|c| c.is_control() && !matches!(c, '\n' | '\t')), "a control character in {text:?}");
        replies.push(serde_json::from_str(&reply.to_json()).expect("a reply is JSON"));
        ControlFlow::Continue(())
    });
    replies
}
