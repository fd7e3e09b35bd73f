//! `stepl lsp`: the language server. It speaks the protocol, and leaves all else to [`Session::analyse`].
//!
//! Messages are answered in order. Files are analysed only while none is waiting, and an analysis
//! gives way to the next one that comes, so work on a text that has since changed is dropped.

mod answers;
mod document;

use std::collections::BTreeMap;
use std::io;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde::Deserialize;
use serde_json::{Value, json};
use stepl::{Monitor, Options, Problem, Reply, Session};

use document::{Change, Document};

struct Server {
    /// What each file starts from.
    session: Session,
    inbox: Rc<Inbox>,
    /// By URI.
    documents: BTreeMap<String, Document>,
    is_shut_down: bool,
}

/// Stops an analysis when a message is waiting.
struct Inbox {
    waiting: Arc<AtomicUsize>,
    gives_way: std::cell::Cell<bool>,
    process: Rc<dyn Monitor>,
}

/// Serves on the standard streams, and says whether the editor ended it in the proper way. The error
/// is the reply to bad options.
pub fn serve(mut options: Options) -> Result<bool, Reply> {
    let inbox = Rc::new(Inbox { waiting: Arc::default(), gives_way: false.into(), process: options.monitor });
    options.monitor = inbox.clone();
    let mut server = Server { session: Session::new(options)?, inbox, documents: BTreeMap::new(), is_shut_down: false };
    let messages = listen(server.inbox.waiting.clone());
    Ok(server.run(&messages).is_ok() && server.is_shut_down)
}

fn listen(waiting: Arc<AtomicUsize>) -> Receiver<Message> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        while let Ok(Some(message)) = Message::read(&mut io::stdin().lock()) {
            waiting.fetch_add(1, Ordering::Relaxed);
            if sender.send(message).is_err() {
                break;
            }
        }
    });
    receiver
}

fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

impl Server {
    fn run(&mut self, messages: &Receiver<Message>) -> io::Result<()> {
        loop {
            self.publish_what_is_stale()?;
            let Ok(message) = messages.recv() else { return Ok(()) };
            self.inbox.waiting.fetch_sub(1, Ordering::Relaxed);
            match message {
                Message::Request(request) => send(self.respond(request))?,
                Message::Notification(notice) if notice.method == "exit" => return Ok(()),
                Message::Notification(notice) => self.take_note(&notice.method, &notice.params)?,
                Message::Response(_) => {}
            }
        }
    }

    fn respond(&mut self, Request { id, method, params }: Request) -> Response {
        let refusal = |code: ErrorCode, why: &str| Response::new_err(id.clone(), code as i32, why.into());
        let answer: fn(&Session, &Document, usize) -> Value = match method.as_str() {
            _ if self.is_shut_down => return refusal(ErrorCode::InvalidRequest, "the server is shut down"),
            "initialize" => return Response::new_ok(id, answers::capabilities()),
            "shutdown" => {
                self.is_shut_down = true;
                return Response::new_ok(id, Value::Null);
            }
            "textDocument/hover" => answers::hover,
            "textDocument/definition" => answers::definition,
            "textDocument/completion" => answers::completion,
            "textDocument/semanticTokens/full" => answers::tokens,
            _ => return refusal(ErrorCode::MethodNotFound, "stepl does not offer this"),
        };
        let Some(document) = params["textDocument"]["uri"].as_str().and_then(|uri| self.documents.get(uri)) else {
            return refusal(ErrorCode::InvalidParams, "that file is not open");
        };
        let cursor = Deserialize::deserialize(&params["position"]).map_or(0, |position| document.offset(position));
        Response::new_ok(id, answer(&self.session, document, cursor))
    }

    /// A notification has no answer, so one that is malformed is passed over.
    fn take_note(&mut self, method: &str, params: &Value) -> io::Result<()> {
        let about = &params["textDocument"];
        let (Some(uri), version) = (about["uri"].as_str(), about["version"].as_i64()) else { return Ok(()) };
        match (method, self.documents.get_mut(uri)) {
            ("textDocument/didOpen", _) => {
                let [language, text] = ["languageId", "text"].map(|key| about[key].as_str().unwrap_or_default());
                self.documents.insert(uri.into(), Document::new(uri, language, version, text.into()));
            }
            ("textDocument/didChange", Some(document)) => {
                document.change(Vec::<Change>::deserialize(&params["contentChanges"]).unwrap_or_default(), version);
            }
            // The others may load it.
            ("textDocument/didSave", _) => self.documents.values_mut().for_each(|document| document.is_stale = true),
            ("textDocument/didClose", _) => {
                return self.documents.remove(uri).map_or(Ok(()), |closed| publish(&closed, &[]));
            }
            _ => {}
        }
        Ok(())
    }

    /// Mistakes of form are sent at once, and again with the verdicts, which take longer.
    fn publish_what_is_stale(&mut self) -> io::Result<()> {
        let (session, inbox) = (&self.session, &self.inbox);
        for document in self.documents.values_mut().filter(|document| document.is_stale) {
            let Some(analysis) = inbox.unless_disturbed(|| session.analyse(&document.path, &document.text)) else {
                break;
            };
            publish(document, &analysis.problems)?;
            let Some(verdicts) = inbox.unless_disturbed(|| session.verify(&document.path, &document.text)) else {
                break;
            };
            if !verdicts.is_empty() {
                publish(document, &[analysis.problems, verdicts].concat())?;
            }
            document.is_stale = false;
        }
        Ok(())
    }
}

fn publish(document: &Document, problems: &[Problem]) -> io::Result<()> {
    let diagnostics = Value::from_iter(problems.iter().map(|problem| answers::diagnostic(problem, document)));
    let params = json!({ "uri": document.uri, "version": document.version, "diagnostics": diagnostics });
    send(Notification::new("textDocument/publishDiagnostics".into(), params))
}

impl Inbox {
    fn unless_disturbed<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        self.gives_way.set(true);
        let done = (!self.interrupted()).then(work).filter(|_| !self.interrupted());
        self.gives_way.set(false);
        done
    }
}

impl Monitor for Inbox {
    fn interrupted(&self) -> bool {
        self.gives_way.get() && self.waiting.load(Ordering::Relaxed) > 0
    }

    fn allocated(&self) -> isize {
        self.process.allocated()
    }

    fn processor_time(&self) -> Duration {
        self.process.processor_time()
    }
}
