//! An entry at the prompt: whether it is finished, how it looks, and how it is run.

use super::items::OnReply;
use super::{Session, commands};
use crate::base::source::Source;
use crate::ml::syntax;

impl Session {
    /// Whether Enter should run this entry, rather than start another line of it.
    pub fn is_complete(&self, entry: &str) -> bool {
        let (_, entry) = self.past_open_comment(entry);
        let reaches = |name: &str| commands::reaches(name, true);
        let command = entry.trim_start().strip_prefix(':').and_then(|rest| rest.split_whitespace().next());
        let awaits_more = !matches!(command.map(reaches), Some(syntax::Reach::Words))
            && self.state.language().awaits_more(entry.trim_end_matches(' '));
        (!awaits_more || entry.trim_end().ends_with(";;"))
            && syntax::is_complete(entry, self.state.lexis(), self.state.hidden(), &reaches)
    }

    /// An entry in colour, as terminal escapes.
    pub fn paint(&self, entry: &str) -> String {
        crate::render::paint(entry, &syntax::highlight(entry, self.state.lexis()))
    }

    /// In a few words, why an entry is not complete.
    pub fn awaited(&self, entry: &str) -> String {
        syntax::what_is_open(self.past_open_comment(entry).1, self.state.lexis())
    }

    pub(super) fn run_entry(&mut self, entry: &str, on_reply: OnReply) {
        self.history.extend(Some(entry.trim().to_string()).filter(|entry| !entry.is_empty()));
        let (unfinished, rest) = self.past_open_comment(entry);
        for part in [unfinished, rest] {
            self.run_source(Source::new("<input>", part), on_reply);
        }
    }

    /// Divides an entry before a command on a line of its own, if a comment that is never closed would hide it.
    fn past_open_comment<'a>(&self, entry: &'a str) -> (&'a str, &'a str) {
        let is_command = |&at: &usize| {
            let name = entry[at..].strip_prefix(':').and_then(|rest| rest.split(char::is_whitespace).next());
            name.is_some_and(|name| commands::find(name, true).is_ok())
        };
        let commands: Vec<usize> = entry.match_indices("\n:").map(|(at, _)| at + 1).filter(is_command).collect();
        let comment = commands.first().and_then(|_| syntax::open_comment(entry, self.state.lexis()));
        entry.split_at(comment.and_then(|comment| commands.into_iter().find(|&at| at > comment)).unwrap_or(0))
    }
}
