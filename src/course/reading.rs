//! A sheet's TOML, with every fault at its line.

use std::ops::Range;
use std::rc::Rc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::submission::plain_name;
use super::variants::holes;
use super::{Question, Sheet};
use crate::base::error::Error;
use crate::base::source::{Snippet, Source};
use crate::base::words::{clipped, listed, nearest};
use crate::session::exercise::{Ask, Exercise, Passage, Setup};

const SHARED_KEYS: [&str; 6] = ["strategy", "notation", "given", "set", "partial", "blanks"];
const SHEET_KEYS: [&str; 2] = ["title", "question"];
const QUESTION_KEYS: [&str; 5] = ["name", "points", "text", "ask", "vary"];

/// Each kind of question, and its further keys, of which it needs the first.
const ASKS: [(&str, Ask, &[&str]); 6] = [
    ("steps", Ask::Steps, &["term", "shortcuts", "rules"]),
    ("tree", Ask::Tree, &["term"]),
    ("typing", Ask::Typing, &["term"]),
    ("result", Ask::Result, &["term"]),
    ("type", Ask::Type, &["term"]),
    ("define", Ask::Define, &["tests", "answer"]),
];

type Value<'a> = Spanned<DeValue<'a>>;

/// The sheet, or one of its questions.
#[derive(Clone)]
struct Table<'a> {
    entries: &'a DeTable<'a>,
    span: Range<usize>,
    text: &'a str,
    source: &'a Rc<Source>,
}

pub(super) fn read(file: &str, text: &str) -> Result<Sheet, Error> {
    let text = &text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n");
    let (source, empty) = (&Source::new(file, text), DeTable::new());
    let whole = Table { entries: &empty, span: 0..0, text, source };
    let document = DeTable::parse(text).map_err(|fault| {
        let is_escape = ["escape", "unicode"].iter().any(|word| fault.message().contains(word));
        let hint = is_escape.then_some("put a term with a `\\` between single quotes: '\\x. x'");
        whole.at(
            &fault.span().unwrap_or_default(),
            Error::syntax(format!("this is not TOML: {}", fault.message())).hint_if(hint),
        )
    })?;
    let top = Table { entries: document.get_ref(), ..whole };
    top.allow(&[&SHEET_KEYS, &SHARED_KEYS])?;
    let mut questions: Vec<Question> = Vec::new();
    for value in top.get("question", "a list of `[[question]]` tables", |value| value.as_array())?.into_iter().flatten()
    {
        let table = top.inner(value)?;
        let question = table.question(&top)?;
        if let Some(earlier) = questions.iter().find(|earlier| plain_name(&earlier.name) == plain_name(&question.name))
        {
            return Err(table.fault("name", format!("there is already a question `{}`", earlier.name)));
        }
        questions.push(question);
    }
    if questions.is_empty() {
        return Err(top.fault("question", "the sheet has no question".into()).hint("start each with `[[question]]`"));
    }
    Ok(Sheet { file: file.into(), title: top.string("title")?.unwrap_or_default().text, questions, elsa: None })
}

impl<'a> Table<'a> {
    fn question(&self, top: &Table) -> Result<Question, Error> {
        let further: Vec<&str> = ASKS.iter().flat_map(|(.., keys)| keys.iter().copied()).collect();
        self.allow(&[&QUESTION_KEYS, &SHARED_KEYS, &further])?;
        let (name, asked) = (self.needed("name")?.text, self.needed("ask")?.text);
        if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || " _-.()".contains(c)) || name != name.trim()
        {
            return Err(self.fault("name", "a name has only letters, digits, spaces and `_-.()`".into()));
        }
        if plain_name(&name).is_empty() || name.split(' ').any(|word| word.starts_with("--")) {
            return Err(self.fault("name", "a name cannot be only dots, or have a `--`, which starts a comment".into()));
        }
        let Some(&(_, ask, keys)) = ASKS.iter().find(|(word, ..)| *word == asked) else {
            let words = listed(&ASKS.map(|(word, ..)| format!("`{word}`")), "or");
            return Err(self
                .fault("ask", format!("`ask` cannot be `{}`", clipped(&asked)))
                .hint(format!("give {words}")));
        };
        if let Some(key) = further.iter().find(|key| !keys.contains(key) && self.entries.contains_key(**key)) {
            return Err(self.fault(key, format!("a `{asked}` question has no `{key}`")));
        }
        self.needed(keys[0])?;
        let passage = |key| self.string(key).map(Option::unwrap_or_default);
        let exercise = Exercise {
            ask,
            setup: self.setup(top.setup(Setup::default())?)?,
            term: passage("term")?,
            tests: passage("tests")?,
            answer: passage("answer")?,
            allows_shortcuts: self.switch("shortcuts")?.unwrap_or(false),
            wants_rules: self.switch("rules")?.unwrap_or(false),
        };
        let share = |table: &Table| table.number("blanks", "a number from 0 to 1", 1.0);
        let text = passage("text")?.text;
        Ok(Question {
            name,
            points: self.number("points", "a number from 0 up", 1e6)?.unwrap_or(1.0),
            vary: self.vary(&exercise, &text)?,
            text,
            exercise: Some(exercise),
            is_partial: self.switch("partial")?.or(top.switch("partial")?).unwrap_or(true),
            blanks: share(self)?.or(share(top)?).unwrap_or(1.0),
        })
    }

    /// What this table says, over what the one around it does.
    fn setup(&self, mut outer: Setup) -> Result<Setup, Error> {
        outer.strategy = self.string("strategy")?.or(outer.strategy);
        outer.notation = self.string("notation")?.or(outer.notation);
        outer.given.extend(self.string("given")?);
        for (key, value) in self.get("set", "a table of settings", DeValue::as_table)?.into_iter().flatten() {
            let text = match value.get_ref() {
                DeValue::Boolean(is_on) => if *is_on { "on" } else { "off" }.into(),
                _ => self.word(value)?,
            };
            outer.settings.push((key.get_ref().to_string(), Passage { text, line: self.line(value.span().start) }));
        }
        Ok(outer)
    }

    fn vary(&self, exercise: &Exercise, text: &str) -> Result<Vec<(String, Vec<String>)>, Error> {
        let passages = [&exercise.term, &exercise.tests, &exercise.answer].into_iter().chain(&exercise.setup.given);
        let used: Vec<&str> =
            passages.map(|passage| &*passage.text).chain([text]).flat_map(holes).map(|(name, _)| name).collect();
        let choices = |(name, values): (&Spanned<toml::de::DeString>, &Value)| {
            let (name, fault) = (name.get_ref().to_string(), |message| self.at(&values.span(), Error::usage(message)));
            match values.get_ref().as_array().filter(|values| !values.is_empty()) {
                None => Err(fault(format!("`{name}` needs a list of values, such as [\"1\", \"2\"]"))),
                Some(_) if !used.contains(&&*name) => Err(fault(format!("the question has no `${name}`"))),
                Some(values) => Ok((name, values.iter().map(|value| self.word(value)).collect::<Result<_, _>>()?)),
            }
        };
        self.get("vary", "a table of lists", DeValue::as_table)?.into_iter().flatten().map(choices).collect()
    }

    fn allow(&self, keys: &[&[&str]]) -> Result<(), Error> {
        let unknown = self.entries.keys().filter(|key| !keys.concat().contains(&&**key.get_ref()));
        let Some(key) = unknown.min_by_key(|key| key.span().start) else { return Ok(()) };
        let nearest = nearest(key.get_ref(), keys.concat()).unwrap_or_default();
        let error = Error::usage(format!("there is no key `{}` here", clipped(key.get_ref())));
        Err(self.at(&key.span(), error.hint(format!("the nearest is `{nearest}`"))))
    }

    fn inner(&self, value: &'a Value<'a>) -> Result<Table<'a>, Error> {
        let entries =
            value.get_ref().as_table().ok_or_else(|| self.at(&value.span(), Error::usage("this should be a table")))?;
        Ok(Table { entries, span: value.span(), ..*self })
    }

    fn get<T>(&self, key: &str, kind: &str, read: impl Fn(&'a DeValue<'a>) -> Option<T>) -> Result<Option<T>, Error> {
        let wrong = || self.fault(key, format!("`{key}` should be {kind}"));
        self.entries.get(key).map(|value| read(value.get_ref()).ok_or_else(wrong)).transpose()
    }

    fn string(&self, key: &str) -> Result<Option<Passage>, Error> {
        let start = self.entries.get(key).map_or(0, |value| value.span().start);
        // TOML drops a line end that follows the opening quotes.
        let skipped = ["'''\n", "\"\"\"\n"].iter().any(|opening| self.text[start..].starts_with(opening));
        let passage = |text: &str| Passage { text: text.into(), line: self.line(start) + usize::from(skipped) };
        Ok(self.get(key, "text in quotes", DeValue::as_str)?.map(passage))
    }

    fn needed(&self, key: &str) -> Result<Passage, Error> {
        let given = self.string(key)?.filter(|passage| !passage.text.trim().is_empty());
        given.ok_or_else(|| self.fault(key, format!("this question needs `{key}`")))
    }

    fn switch(&self, key: &str) -> Result<Option<bool>, Error> {
        self.get(key, "`true` or `false`", DeValue::as_bool)
    }

    fn number(&self, key: &str, kind: &str, most: f64) -> Result<Option<f64>, Error> {
        self.get(key, kind, |value| digits(value)?.parse().ok().filter(|number| (0.0..=most).contains(number)))
    }

    /// A string, or a number as it is written.
    fn word(&self, value: &Value) -> Result<String, Error> {
        let word = value.get_ref().as_str().or(digits(value.get_ref()));
        word.map(String::from)
            .ok_or_else(|| self.at(&value.span(), Error::usage("this should be a number, or text in quotes")))
    }

    fn fault(&self, key: &str, message: String) -> Error {
        self.at(&self.entries.get(key).map_or(self.span.clone(), Spanned::span), Error::usage(message))
    }

    fn line(&self, offset: usize) -> usize {
        self.text.as_bytes()[..offset.min(self.text.len())].iter().filter(|&&byte| byte == b'\n').count() + 1
    }

    fn at(&self, span: &Range<usize>, error: Error) -> Error {
        let line = self.source.line(self.line(span.start));
        error.within(&Snippet::whole(self.source.clone()).slice(line.start, line.end))
    }
}

fn digits<'a>(value: &'a DeValue) -> Option<&'a str> {
    let decimal = value.as_integer().filter(|integer| integer.radix() == 10).map(|integer| integer.as_str());
    decimal.or(value.as_float().map(|float| float.as_str()))
}
