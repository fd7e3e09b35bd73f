//! The replies to a cell's items, as the outputs of the cell. Messages are few and large, since Jupyter drops a flood.

use std::time::{Duration, Instant};

use serde_json::{Value, json};
use stepl::{Format, Reply, TextOptions, visible};

use super::sockets::Post;
use super::wire::Request;

const PLAIN: TextOptions = TextOptions { width: 100, color: false, ascii: false };
/// How long text may wait for more.
const PATIENCE: Duration = Duration::from_millis(200);
/// Of all that one cell shows. Later items still run.
const MOST_BYTES: usize = 16 << 20;
const MOST_MESSAGES: usize = 500;
/// A view with more text is shown only as text, and a larger form of one is left out.
const MOST_BYTES_TO_DRAW: usize = 256 << 10;
const MOST_BYTES_IN_A_FORM: usize = 4 << 20;

pub struct Outputs {
    post: Post,
    pub request: Request,
    count: u64,
    /// Text that waits to go to the standard output, and since when.
    text: String,
    since: Instant,
    /// The text of the latest reply, which is the cell's result unless another follows.
    latest: String,
    /// Whether the program has printed part of a line.
    is_mid_line: bool,
    bytes: usize,
    messages: usize,
    is_cut: bool,
    /// The first failure.
    failure: Option<Value>,
}

impl Outputs {
    pub fn new(post: Post, request: Request, count: u64) -> Outputs {
        let (text, latest, is_mid_line, bytes, messages, is_cut, failure) = Default::default();
        Outputs {
            post,
            request,
            count,
            text,
            since: Instant::now(),
            latest,
            is_mid_line,
            bytes,
            messages,
            is_cut,
            failure,
        }
    }

    pub fn show(&mut self, mut reply: Reply) {
        self.demote_latest();
        let warnings = reply.warnings_to_text(&PLAIN);
        if !warnings.is_empty() {
            self.send("stream", json!({ "name": "stderr", "text": warnings }));
        }
        let printed = reply.take_printed();
        self.is_mid_line = printed.chars().next_back().map_or(self.is_mid_line, |last| last != '\n');
        self.text += &visible(&printed);
        if reply.is_failure() {
            self.fail(&reply.body_to_text(&PLAIN), &reply.body_to_text(&TextOptions { color: true, ..PLAIN }));
        } else if reply.is_view() && !self.is_cut {
            self.send("display_data", json!({ "data": forms(&reply), "metadata": {} }));
        } else {
            self.latest = reply.body_to_text(&PLAIN);
        }
        if self.since.elapsed() > PATIENCE {
            self.flush();
        }
    }

    pub fn fail(&mut self, plain: &str, colored: &str) {
        let first_line = plain.lines().next().unwrap_or_default();
        let (name, value) = first_line.strip_prefix("error: ").map_or(("failure", first_line), |rest| ("error", rest));
        let error = json!({ "ename": name, "evalue": value, "traceback": colored.lines().collect::<Vec<_>>() });
        self.failure.get_or_insert_with(|| error.clone());
        self.send("error", error);
    }

    /// While a later item runs, shows what the earlier ones gave.
    pub fn catch_up(&mut self) {
        if self.text.len() + self.latest.len() > 0 && self.since.elapsed() > PATIENCE {
            self.demote_latest();
            self.flush();
        }
    }

    /// The request, and the first failure if there was one.
    pub fn finish(mut self) -> (Request, Option<Value>) {
        self.flush();
        if !self.latest.is_empty() {
            let data = json!({ "text/plain": self.latest.trim_end() });
            self.send("execute_result", json!({ "execution_count": self.count, "data": data, "metadata": {} }));
        }
        (self.request, self.failure)
    }

    fn demote_latest(&mut self) {
        if !self.latest.is_empty() {
            self.text.extend(self.is_mid_line.then_some('\n'));
            self.text += &std::mem::take(&mut self.latest);
            self.is_mid_line = false;
        }
    }

    fn flush(&mut self) {
        self.since = Instant::now();
        let mut text = std::mem::take(&mut self.text);
        let rest = text.split_off(text.floor_char_boundary(MOST_BYTES / 2));
        for text in [text, rest].into_iter().filter(|text| !text.is_empty()) {
            self.send("stream", json!({ "name": "stdout", "text": text }));
        }
    }

    fn send(&mut self, kind: &str, content: Value) {
        if !self.text.is_empty() {
            self.flush();
        }
        if self.is_cut || self.request.content["silent"] == true {
            return;
        }
        (self.bytes, self.messages) = (self.bytes + content.to_string().len(), self.messages + 1);
        self.is_cut = self.bytes > MOST_BYTES || self.messages > MOST_MESSAGES;
        if self.is_cut {
            let text = PLAIN.warning("this cell shows no more: the limit is 500 outputs, and 16 MiB");
            return self.post.publish(Some(&self.request), "stream", json!({ "name": "stderr", "text": text }));
        }
        self.post.publish(Some(&self.request), kind, content);
    }
}

/// A view in each form that a reader of notebooks may want.
fn forms(view: &Reply) -> Value {
    let text = view.body_to_text(&PLAIN);
    let mut forms = json!({ "text/plain": text.trim_end() });
    if text.len() <= MOST_BYTES_TO_DRAW {
        let svg = view.export(Format::Svg).ok().and_then(|svg| String::from_utf8(svg).ok());
        for (kind, form) in
            [("text/html", Some(view.to_html())), ("image/svg+xml", svg), ("text/latex", Some(view.to_latex()))]
        {
            form.into_iter()
                .filter(|form| form.len() <= MOST_BYTES_IN_A_FORM)
                .for_each(|form| forms[kind] = form.into());
        }
    }
    forms
}
