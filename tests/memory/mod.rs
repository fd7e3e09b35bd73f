//! A session over files that live in memory, for tests of the library.
#![allow(dead_code, reason = "each test program uses its own share of this")]

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io;
use std::ops::ControlFlow;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use serde_json::Value;
use stepl::{Files, Input, Options, Reply, Session, TextOptions};

#[derive(Default)]
pub struct Folder(RefCell<BTreeMap<PathBuf, Vec<u8>>>);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Rc<Folder> {
        let folder = Rc::new(Folder::default());
        files.iter().for_each(|(name, text)| folder.put(name, text));
        folder
    }

    pub fn put(&self, name: &str, text: &str) {
        self.write(Path::new(name), text.as_bytes()).unwrap();
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(Path::new(name)).unwrap()).unwrap()
    }
}

impl Files for Folder {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let missing = || io::Error::new(io::ErrorKind::NotFound, "No such file or directory");
        self.0.borrow().get(&self.canonical(path)?).cloned().ok_or_else(missing)
    }

    fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        self.0.borrow_mut().insert(self.canonical(path)?, bytes.into());
        Ok(())
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        let mut plain = PathBuf::new();
        for part in path.components() {
            match part {
                Component::CurDir => {}
                Component::ParentDir => drop(plain.pop()),
                name => plain.push(name),
            }
        }
        Ok(plain)
    }

    fn home(&self) -> Option<PathBuf> {
        Some("home".into())
    }
}

pub fn session_in(folder: &Rc<Folder>, adjust: impl FnOnce(&mut Options)) -> Session {
    let mut options = Options::default();
    options.files = Some(folder.clone());
    adjust(&mut options);
    Session::new(options).unwrap()
}

/// A session whose replies are for [`json`].
pub fn json_session(folder: &Rc<Folder>) -> Session {
    session_in(folder, |options| options.whole_terms = true)
}

pub fn replies(session: &mut Session, input: Input) -> Vec<Reply> {
    let mut replies = Vec::new();
    let read = session.run(input, |reply| {
        replies.push(reply);
        ControlFlow::Continue(())
    });
    replies.extend(read.err());
    replies
}

pub fn json(session: &mut Session, script: &str) -> Vec<Value> {
    let parsed = |reply: &Reply| serde_json::from_str(&reply.to_json()).unwrap();
    replies(session, Input::Text { name: "script", text: script }).iter().map(parsed).collect()
}

/// The reply to the last item.
pub fn last(session: &mut Session, script: &str) -> Value {
    json(session, script).pop().expect("the script has an item")
}

/// What the prompt shows for an entry, at 80 columns and without colour.
pub fn shown(session: &mut Session, entry: &str) -> String {
    let look = TextOptions { width: 80, color: false, ascii: false };
    replies(session, Input::Entry(entry)).iter().map(|reply| reply.to_text(&look)).collect()
}
