//! Divides a file into declarations, and those into premises and conditions. It needs no grammar.

use std::ops::Range;
use std::rc::Rc;

use crate::base::error::Error;
use crate::base::source::{Snippet, Source, Span};

/// A stretch of a file, with its comments blanked out.
#[derive(Clone)]
pub(super) struct Excerpt {
    file: Rc<(Rc<Source>, String)>,
    range: Range<usize>,
}

pub(super) enum Declaration {
    Import(Excerpt),
    /// One sort.
    Sort(Excerpt),
    Judgment(Excerpt),
    /// Its first line, and each equation followed by its conditions.
    Function(Excerpt, Vec<Vec<Excerpt>>),
    Sugar(Excerpt),
    Drop(Vec<Excerpt>),
    Rule(Figure),
    Property(Figure),
    /// With whether it may have been meant as part of the grammar.
    Faulty(Error, bool),
}

#[derive(Clone)]
pub(super) struct Figure {
    pub names: Vec<Excerpt>,
    pub above: Vec<Excerpt>,
    pub below: Vec<Excerpt>,
}

pub(super) const KEYWORDS: [&str; 7] = ["import", "syntax", "judgment", "function", "sugar", "rule", "drop"];

impl Excerpt {
    pub(super) fn text(&self) -> &str {
        &self.file.1[self.range.clone()]
    }

    pub(super) fn start(&self) -> usize {
        self.range.start
    }

    pub(super) fn source(&self) -> &Rc<Source> {
        &self.file.0
    }

    /// By places in its own text, and without spaces at either end.
    pub(super) fn slice(&self, range: Range<usize>) -> Excerpt {
        let text = &self.text()[range.clone()];
        let start = self.range.start + range.start + text.len() - text.trim_start().len();
        Excerpt { file: self.file.clone(), range: start..start + text.trim().len() }
    }

    pub(super) fn after(&self, at: usize) -> Excerpt {
        self.slice(at..self.range.len())
    }

    /// From its start to the end of a later one.
    pub(super) fn to(&self, last: &Excerpt) -> Excerpt {
        Excerpt { file: self.file.clone(), range: self.range.start..last.range.end }
    }

    pub(super) fn split_once(&self, signs: &[&str]) -> Option<(Excerpt, Excerpt)> {
        let (at, sign) = signs.iter().filter_map(|sign| Some((self.text().find(sign)?, sign))).min()?;
        Some((self.slice(0..at), self.after(at + sign.len())))
    }

    /// The pieces between these signs that are not empty.
    pub(super) fn split(&self, signs: &[&str]) -> Vec<Excerpt> {
        let (mut pieces, mut rest) = (Vec::new(), self.clone());
        while let Some((piece, after)) = rest.split_once(signs) {
            pieces.push(piece);
            rest = after;
        }
        pieces.into_iter().chain([rest]).filter(|piece| !piece.text().is_empty()).collect()
    }

    /// What follows a first word.
    pub(super) fn after_word(&self, word: &str) -> Option<Excerpt> {
        let rest = self.text().strip_prefix(word)?;
        (rest.is_empty() || rest.starts_with(char::is_whitespace)).then(|| self.after(word.len()))
    }

    /// Its text on one line.
    pub(super) fn tidy(&self) -> String {
        self.text().split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// Places an error here, unless it has a place in this file already.
    pub(super) fn blame(&self, error: Error) -> Error {
        error.within(&Snippet { source: self.file.0.clone(), span: Span::new(self.range.start, self.range.end) })
    }

    pub(super) fn fault(&self, message: impl Into<String>) -> Error {
        self.blame(Error::syntax(message))
    }
}

/// The text with spaces for its comments. In a file, quotes hide the start of one.
pub(in crate::rules) fn without_comments(text: &str) -> Result<String, usize> {
    let (mut kept, mut open) = (String::with_capacity(text.len()), Vec::new());
    while let Some(first) = text[kept.len()..].chars().next() {
        let (at, rest) = (kept.len(), &text[kept.len()..]);
        let line = || rest.split('\n').next().unwrap_or(rest);
        let is_dashes = |after: &str| {
            after.chars().next().is_none_or(char::is_whitespace) && !text[..at].ends_with(['-', '|', '<'])
        };
        let (length, is_comment) = match first {
            '(' if rest.starts_with("(*") && !rest.starts_with("(*)") => {
                open.push(at);
                (2, true)
            }
            '*' if rest.starts_with("*)") && open.pop().is_some() => (2, true),
            '\n' => (1, false),
            '-' if open.is_empty() && rest.strip_prefix("--").is_some_and(is_dashes) => (line().len(), true),
            '"' if open.is_empty() => (rest[1..].find(['"', '\n']).map_or(1, |end| end + 2), false),
            _ => (first.len_utf8(), !open.is_empty()),
        };
        if is_comment { kept.extend(std::iter::repeat_n(' ', length)) } else { kept.push_str(&rest[..length]) }
    }
    open.first().map_or(Ok(kept), |&at| Err(at))
}

pub(super) fn declarations(source: &Rc<Source>) -> Vec<Declaration> {
    let masked = match without_comments(&source.text) {
        Ok(masked) => masked,
        Err(at) => {
            let error =
                Error::syntax("this comment is never closed").at(Span::new(at, at + 2)).hint("end it with `*)`");
            return vec![Declaration::Faulty(error.within(&Snippet::whole(source.clone())), true)];
        }
    };
    // Each line, whether it is indented, and whether a blank line comes before it.
    let (mut lines, mut at, mut is_after_gap) = (Vec::<(Range<usize>, bool, bool)>::new(), 0, true);
    for line in masked.split_inclusive('\n') {
        let range = at..at + line.len();
        let continued = lines.last_mut().filter(|_| {
            !is_after_gap
                && line.trim_start().starts_with("...")
                && !line.trim_start()[3..].trim_start().starts_with("| ")
        });
        match continued {
            Some(above) => above.0.end = range.end,
            None if line.trim().is_empty() => is_after_gap |= source.text[range.clone()].trim().is_empty(),
            None => {
                lines.push((range.clone(), line.starts_with(char::is_whitespace), std::mem::take(&mut is_after_gap)))
            }
        }
        at += line.len();
    }
    let whole = Excerpt { range: 0..at, file: Rc::new((source.clone(), join_lines(masked, &lines))) };
    let keyword = |line: &Excerpt| KEYWORDS.into_iter().find(|word| line.after_word(word).is_some());
    let mut blocks: Vec<(Option<&str>, Vec<Excerpt>)> = Vec::new();
    for (range, is_indented, is_after_gap) in lines {
        let line = whole.slice(range);
        let word = keyword(&line).filter(|_| !is_indented);
        match blocks.last_mut() {
            Some((above, lines)) if !is_after_gap && word.is_none() && (is_indented || above.is_none()) => {
                lines.push(line)
            }
            _ => blocks.push((word, vec![line])),
        }
    }
    let declared = |(keyword, lines): (Option<&str>, Vec<Excerpt>)| {
        let is_grammar = keyword != Some("rule") && lines.iter().all(|line| bar(line).is_none());
        block(keyword, lines).unwrap_or_else(|fault| vec![Declaration::Faulty(fault, is_grammar)])
    };
    blocks.into_iter().flat_map(declared).collect()
}

/// Stands for the line break and the indentation before `...`, which separate nothing.
const JOINT: char = '\u{b}';

fn join_lines(mut text: String, lines: &[(Range<usize>, bool, bool)]) -> String {
    for (range, ..) in lines {
        while let Some(newline) = text[range.clone()].trim_end().find('\n') {
            let start = range.start + text[range.start..range.start + newline].trim_end().len();
            let after = text[start..].trim_start();
            let end = text.len() - after.strip_prefix("...").unwrap_or(after).trim_start().len();
            text.replace_range(start..end.min(range.end), &JOINT.to_string().repeat(end.min(range.end) - start));
        }
    }
    text
}

fn pieces(line: &Excerpt) -> Vec<Excerpt> {
    line.split(&["   ", "\t"])
}

fn block(keyword: Option<&str>, mut lines: Vec<Excerpt>) -> Result<Vec<Declaration>, Error> {
    let Some(keyword) = keyword else { return Ok(vec![figure(&lines)?]) };
    let word = lines[0].slice(0..keyword.len());
    lines[0] = lines[0].after(keyword.len());
    lines.retain(|line| !line.text().is_empty());
    let Some((first, last)) = lines.first().zip(lines.last()) else {
        return Err(word
            .fault(format!("nothing follows `{keyword}`"))
            .hint("what belongs to it is indented, with no blank line between"));
    };
    let whole = first.to(last);
    Ok(match keyword {
        "import" => whole.split(&[",", "\n"]).into_iter().map(Declaration::Import).collect(),
        "drop" => vec![Declaration::Drop(whole.split(&[",", "\n"]))],
        "judgment" => vec![Declaration::Judgment(whole)],
        "sugar" => vec![Declaration::Sugar(whole)],
        "syntax" => {
            let goes_on = |above: &Excerpt, line: &Excerpt| {
                ["|", "@", "..."].iter().any(|sign| line.text().starts_with(sign))
                    || [" |", "::="].iter().any(|sign| above.text().ends_with(sign))
            };
            lines.chunk_by(goes_on).map(|lines| Declaration::Sort(lines[0].to(&lines[lines.len() - 1]))).collect()
        }
        "function" => {
            let equations = lines[1..].chunk_by(|_, line| line.after_word("where").is_some());
            vec![Declaration::Function(
                first.clone(),
                equations.map(|lines| lines.iter().flat_map(pieces).collect()).collect(),
            )]
        }
        _ => {
            let shape = "a rule on one line is `rule NAME: CONCLUSION`";
            let named = first
                .split_once(&[":"])
                .filter(|(names, _)| names.split(&[","]).iter().all(|name| !name.text().contains(' ')));
            let (names, rest) = named.ok_or_else(|| first.fault("this rule has no name").hint(shape))?;
            let below: Vec<Excerpt> = [rest].iter().chain(&lines[1..]).flat_map(pieces).collect();
            if let Some(bar) = lines.iter().find(|line| bar(line).is_some()) {
                return Err(bar
                    .fault("a rule that has a bar does not start with `rule`")
                    .hint("write its premises, then the bar and its name, then its conclusion"));
            }
            if below.is_empty() {
                return Err(first
                    .fault("this rule has no conclusion")
                    .hint(shape)
                    .note("a line that belongs to it is indented"));
            }
            vec![Declaration::Rule(Figure { names: named_at(&names, first)?, above: Vec::new(), below })]
        }
    })
}

/// Whether a bar is that of a property, and what follows it.
fn bar(line: &Excerpt) -> Option<(bool, Excerpt)> {
    let is_property = line.text().starts_with(['=', '═']);
    let rest = line.text().trim_start_matches(if is_property { &['=', '═'][..] } else { &['-', '─', '—'] });
    let length = line.text().len() - rest.len();
    let stands_alone =
        rest.chars().next().is_none_or(|next| next.is_whitespace() || next.is_alphabetic() || "([".contains(next));
    (line.text()[..length].chars().count() >= 3 && stands_alone).then(|| (is_property, line.after(length)))
}

fn named_at(names: &Excerpt, place: &Excerpt) -> Result<Vec<Excerpt>, Error> {
    let is_bracketed = names.text().starts_with(['(', '[']) && names.text().ends_with([')', ']']);
    let names = if is_bracketed { names.slice(1..names.text().len() - 1) } else { names.clone() }.split(&[","]);
    let is_odd = |name: &&Excerpt| {
        name.text().contains(|sign: char| sign.is_whitespace() || sign.is_control() || "{};".contains(sign))
    };
    match names.iter().find(is_odd) {
        Some(name) => Err(name
            .fault("a rule's name is one word")
            .hint("join its parts with `-`; a condition beside the bar needs three spaces before it")),
        None if names.is_empty() => {
            Err(place.fault("this rule has no name").hint("write one after the bar, as in `------- T-App`"))
        }
        None => Ok(names),
    }
}

fn figure(lines: &[Excerpt]) -> Result<Declaration, Error> {
    let mut bars = lines.iter().enumerate().filter_map(|(index, line)| Some((index, bar(line)?)));
    let Some((index, (is_property, beside))) = bars.next() else { return Err(stray(&lines[0])) };
    if let Some((second, _)) = bars.next() {
        return Err(lines[second].fault("this is a second bar in one rule").hint("leave a blank line between rules"));
    }
    let mut beside = pieces(&beside).into_iter();
    let names = named_at(&beside.next().unwrap_or(lines[index].slice(0..0)), &lines[index])?;
    let above = lines[..index].iter().flat_map(pieces).chain(beside).collect();
    let figure = Figure { names, above, below: lines[index + 1..].iter().flat_map(pieces).collect() };
    if figure.below.is_empty() {
        return Err(lines[index]
            .fault("nothing stands below this bar")
            .hint("the conclusion goes on the very next line"));
    }
    Ok(if is_property { Declaration::Property(figure) } else { Declaration::Rule(figure) })
}

/// A paragraph that has no bar.
fn stray(line: &Excerpt) -> Error {
    let first = line.text().split_whitespace().next().unwrap_or_default();
    let hint = match crate::base::words::near(first.trim_end_matches(':'), KEYWORDS) {
        Some(keyword) if keyword == first => format!("`{keyword}` must start in column 1"),
        Some(keyword) => format!("did you mean `{keyword}`?"),
        None if line.text().contains("::=") || line.text().starts_with('|') || [": name", ": int"].iter().any(|end| line.text().ends_with(end)) => {
            "a sort is indented under `syntax`, with no blank line between".into()
        }
        None if first == "where" => "a rule's condition is indented under it".into(),
        None if first.starts_with(['#', '%']) || first.starts_with("//") || first.starts_with("--") => "a comment starts with `--` and a space".into(),
        None => "a rule has a bar of three or more `-` with its name after it, and no blank line; an axiom can be `rule NAME: …`".into(),
    };
    line.fault("this is neither a declaration nor a rule").hint(hint)
}
