//! Answers the requests that need the session, one at a time.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::Receiver;
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};
use stepl::{Completion, Input, Monitor, Options, Reply, Session, TextOptions};

use super::cell::Outputs;
use super::notebook::{Notebook, Source};
use super::sockets::{self, INTERRUPTED, Post};
use super::wire::{Connection, Request, kernel_info};

/// How long the rest of a "run all" is given to arrive, after a cell has failed.
const STRAGGLERS: Duration = Duration::from_millis(50);

/// The process's monitor, with Jupyter's interrupts. It holds the outputs of the cell that is running.
struct Watcher {
    process: Rc<dyn Monitor>,
    outputs: RefCell<Option<Outputs>>,
}

impl Watcher {
    fn show(&self, reply: Reply) {
        if let Some(outputs) = &mut *self.outputs.borrow_mut() {
            outputs.show(reply);
        }
    }

    fn fail(&self, complaint: &str) {
        let message = format!("error: {complaint}");
        self.outputs.borrow_mut().iter_mut().for_each(|outputs| outputs.fail(&message, &message));
    }
}

impl Monitor for Watcher {
    fn interrupted(&self) -> bool {
        INTERRUPTED.load(Ordering::Relaxed)
    }

    fn allocated(&self) -> isize {
        self.process.allocated()
    }

    fn processor_time(&self) -> Duration {
        self.process.processor_time()
    }

    fn progress(&self, _steps: u64, _advice: Option<&str>) {
        if let Ok(mut outputs) = self.outputs.try_borrow_mut() {
            outputs.iter_mut().for_each(Outputs::catch_up);
        }
    }
}

struct Shell {
    session: Session,
    notebook: Rc<Notebook>,
    watcher: Rc<Watcher>,
    post: Post,
    requests: Receiver<Request>,
    /// Those that were waiting when a cell failed. Their cells are not run.
    overtaken: VecDeque<Request>,
    count: u64,
}

pub fn serve(connection: Connection, mut options: Options) -> Result<(), String> {
    let watcher = Rc::new(Watcher { process: options.monitor.clone(), outputs: RefCell::default() });
    let notebook = Rc::new(Notebook::default());
    options.monitor = watcher.clone();
    options.files = Some(notebook.clone());
    (options.interactive, options.whole_terms) = (true, false);
    let refusal = |reply: Reply| reply.to_text(&TextOptions::default()).trim_start_matches("error: ").to_owned();
    let session = Session::new(options).map_err(refusal)?;
    // Without a handler, a client that interrupts by signal would end the kernel.
    let _ = ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed));
    let (requests, post) = sockets::open(&connection)?;
    let mut shell = Shell { session, notebook, watcher, post, requests, overtaken: VecDeque::new(), count: 0 };
    while let Ok(request) = shell.requests.recv() {
        INTERRUPTED.store(false, Ordering::Relaxed);
        match &*request.kind {
            "execute_request" => shell.execute(request),
            _ => shell.post.busy_with(&request, || shell.answer(&request)),
        }
        for request in std::mem::take(&mut shell.overtaken) {
            shell.post.busy_with(&request, || shell.answer(&request));
        }
    }
    Ok(())
}

impl Shell {
    fn execute(&mut self, request: Request) {
        let (code, is_silent) = (code(&request).to_owned(), request.content["silent"] == true);
        let stops_on_error = !is_silent && request.content["stop_on_error"] != false;
        self.post.publish(Some(&request), "status", json!({ "execution_state": "busy" }));
        self.count += u64::from(!is_silent && request.content["store_history"] != false);
        if !is_silent {
            self.post.publish(Some(&request), "execute_input", json!({ "code": code, "execution_count": self.count }));
        }
        self.watcher.outputs.replace(Some(Outputs::new(self.post.clone(), request, self.count)));
        let wants_to_quit = self.run(&code);
        let Some((request, failure)) = self.watcher.outputs.take().map(Outputs::finish) else { return };
        if failure.is_some() && stops_on_error {
            thread::sleep(STRAGGLERS);
            self.overtaken.extend(self.requests.try_iter());
        }
        INTERRUPTED.store(false, Ordering::Relaxed);
        let payload = wants_to_quit.then(|| json!({ "source": "ask_exit", "keepkernel": false }));
        let status = if failure.is_some() { "error" } else { "ok" };
        let mut content =
            failure.unwrap_or_else(|| json!({ "payload": Vec::from_iter(payload), "user_expressions": {} }));
        (content["status"], content["execution_count"]) = (status.into(), self.count.into());
        self.post.reply(&request, content);
        self.post.publish(Some(&request), "status", json!({ "execution_state": "idle" }));
    }

    /// Runs a cell, and says whether it ended with `:quit`.
    fn run(&mut self, cell: &str) -> bool {
        let watcher = &self.watcher;
        let source = match Source::of(cell) {
            Ok(source) => source,
            Err(complaint) => {
                watcher.fail(&complaint);
                return false;
            }
        };
        let name = format!("<cell {}>", self.count);
        let input = match source.is_system {
            true => Input::File { path: &source.path, bytes: source.text.as_bytes() },
            false => Input::Text { name: &name, text: &source.text },
        };
        if source.is_system {
            self.notebook.keep(&source);
        }
        let (mut wants_to_quit, mut has_failed) = (false, false);
        let read = self.session.run(input, |reply| {
            (wants_to_quit, has_failed) = (reply.is_quit(), reply.is_failure());
            watcher.show(reply);
            ControlFlow::Continue(())
        });
        if let Err(refusal) = read {
            watcher.show(refusal);
        } else if watcher.interrupted() && !has_failed {
            watcher.fail("interrupted");
        }
        wants_to_quit
    }

    /// A request of an unknown kind gets no reply.
    fn answer(&self, request: &Request) -> Option<Value> {
        let code = code(request);
        // Jupyter counts characters, and the library bytes.
        let characters = request.content["cursor_pos"].as_u64().map_or(usize::MAX, |place| place as usize);
        let cursor = code.char_indices().nth(characters).map_or(code.len(), |(byte, _)| byte);
        let source = Source::of(code).unwrap_or(Source { path: "cell".into(), text: code.into(), is_system: false });
        Some(match &*request.kind {
            "kernel_info_request" => kernel_info(),
            "execute_request" => json!({ "status": "aborted", "execution_count": self.count }),
            "complete_request" => {
                let (Completion::Words { start, words } | Completion::Path { start, words }) =
                    self.session.complete_in(&source.path, &source.text, cursor);
                let [start, end] = [start, cursor].map(|byte| code[..code.floor_char_boundary(byte)].chars().count());
                json!({ "status": "ok", "matches": words, "cursor_start": start, "cursor_end": end, "metadata": {} })
            }
            "inspect_request" => {
                let found = self.session.look_up(&source.path, &source.text, cursor).and_then(|word| word.description);
                let data = found.as_ref().map_or(json!({}), |text| json!({ "text/plain": text }));
                json!({ "status": "ok", "found": found.is_some(), "data": data, "metadata": {} })
            }
            // In a console, an empty line ends a system.
            "is_complete_request" => {
                match if source.is_system { code.ends_with("\n\n") } else { self.session.is_complete(code) } {
                    true => json!({ "status": "complete" }),
                    false => json!({ "status": "incomplete", "indent": "" }),
                }
            }
            "history_request" => json!({ "status": "ok", "history": [] }),
            "comm_info_request" => json!({ "status": "ok", "comms": {} }),
            _ => return None,
        })
    }
}

fn code(request: &Request) -> &str {
    request.content["code"].as_str().unwrap_or_default()
}
