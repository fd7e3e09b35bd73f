//! The five sockets, on a thread of their own. It answers what cannot wait for a run to end.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;
use std::{process, thread};

use bytes::Bytes;
use serde_json::{Value, json};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use zeromq::{PubSocket, RepSocket, RouterRecvHalf, RouterSocket, Socket, SocketRecv, SocketSend};

use super::wire::{Connection, Request, Wire, kernel_info};

/// Set by an `interrupt_request`, or by Ctrl-C.
pub static INTERRUPTED: AtomicBool = AtomicBool::new(false);
/// How long the last replies are given to leave.
const LINGER: Duration = Duration::from_millis(150);

type Queue = UnboundedSender<Vec<Bytes>>;

/// Sends replies on one socket, and news to every client.
#[derive(Clone)]
pub struct Post {
    wire: Arc<Wire>,
    replies: Queue,
    news: Queue,
}

impl Post {
    pub fn reply(&self, request: &Request, content: Value) {
        let kind = request.kind.replace("_request", "_reply");
        // The queues close only when the process ends.
        let _ = self.replies.send(self.wire.write(&request.route, &kind, Some(request), &content));
    }

    pub fn publish(&self, request: Option<&Request>, kind: &str, content: Value) {
        let _ = self.news.send(self.wire.write(&[kind.to_owned().into()], kind, request, &content));
    }

    /// Says that the kernel is busy with a request while it answers it.
    pub fn busy_with(&self, request: &Request, answer: impl FnOnce() -> Option<Value>) {
        self.publish(Some(request), "status", json!({ "execution_state": "busy" }));
        answer().into_iter().for_each(|content| self.reply(request, content));
        self.publish(Some(request), "status", json!({ "execution_state": "idle" }));
    }
}

/// Binds the sockets. Gives the requests that are for the session, and the means to answer them.
pub fn open(connection: &Connection) -> Result<(mpsc::Receiver<Request>, Post), String> {
    let failure = |error: std::io::Error| format!("cannot start the kernel: {error}");
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(failure)?;
    let (for_session, requests) = mpsc::channel();
    let (post, stdin) = runtime.block_on(start(connection, for_session))?;
    let serve = move || {
        // No program reads input, but clients connect to this socket all the same.
        let _stdin = stdin;
        runtime.block_on(end_with_jupyter());
    };
    thread::Builder::new().spawn(serve).map_err(failure)?;
    Ok((requests, post))
}

async fn start(connection: &Connection, for_session: mpsc::Sender<Request>) -> Result<(Post, RouterSocket), String> {
    let (shell_out, shell_in) = bound::<RouterSocket>(connection, connection.shell_port).await?.split();
    let (control_out, control_in) = bound::<RouterSocket>(connection, connection.control_port).await?.split();
    let news = queue(bound::<PubSocket>(connection, connection.iopub_port).await?);
    tokio::spawn(echo(bound(connection, connection.hb_port).await?));

    let shell = Post { wire: Arc::new(Wire::new(connection)), replies: queue(shell_out), news };
    let control = Post { replies: queue(control_out), ..shell.clone() };
    tokio::spawn(listen(shell_in, shell.clone(), Some(for_session)));
    tokio::spawn(listen(control_in, control, None));
    shell.publish(None, "status", json!({ "execution_state": "starting" }));
    Ok((shell, bound(connection, connection.stdin_port).await?))
}

async fn bound<S: Socket>(connection: &Connection, port: u16) -> Result<S, String> {
    let (mut socket, endpoint) = (S::new(), connection.endpoint(port));
    socket.bind(&endpoint).await.map_err(|error| format!("cannot listen at {endpoint}: {error}"))?;
    Ok(socket)
}

fn queue(socket: impl SocketSend + Send + 'static) -> Queue {
    async fn forward(mut socket: impl SocketSend, mut messages: UnboundedReceiver<Vec<Bytes>>) {
        while let Some(Ok(message)) = messages.recv().await.map(TryFrom::try_from) {
            // A client that has gone needs no answer.
            let _ = socket.send(message).await;
        }
    }
    let (queue, messages) = unbounded_channel();
    tokio::spawn(forward(socket, messages));
    queue
}

async fn echo(mut heartbeat: RepSocket) {
    loop {
        match heartbeat.recv().await {
            Ok(beat) => _ = heartbeat.send(beat).await,
            Err(_) => tokio::time::sleep(LINGER).await,
        }
    }
}

async fn listen(mut socket: RouterRecvHalf, post: Post, session: Option<mpsc::Sender<Request>>) {
    while let Ok(message) = socket.recv().await {
        let Some(request) = post.wire.read(&message.into_vec()) else { continue };
        match (&*request.kind, &session) {
            ("shutdown_request", _) => {
                let restart = request.content["restart"] == true;
                post.busy_with(&request, || Some(json!({ "status": "ok", "restart": restart })));
                tokio::time::sleep(LINGER).await;
                process::exit(0);
            }
            (_, Some(session)) => _ = session.send(request),
            ("interrupt_request", None) => {
                INTERRUPTED.store(true, Ordering::Relaxed);
                post.busy_with(&request, || Some(json!({ "status": "ok" })));
            }
            (kind, None) => post.busy_with(&request, || (kind == "kernel_info_request").then(kernel_info)),
        }
    }
}

/// Ends the process if the Jupyter that started it is killed, where that can be told.
async fn end_with_jupyter() {
    #[cfg(unix)]
    if std::env::var_os("JPY_PARENT_PID").is_some() {
        let parent = std::os::unix::process::parent_id();
        while std::os::unix::process::parent_id() == parent {
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
        process::exit(0);
    }
    std::future::pending().await
}
