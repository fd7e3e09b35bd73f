//! Values as Racket's `display`, `write` and `print` spell them.

use rustc_hash::FxHashSet;

use super::literals::{QUOTES, written};
use super::{SPREAD, message_of};
use crate::base::deep::deeper;
use crate::base::watch::{self, Halt, MAX_TEXT_BYTES};
use crate::ml::term::{Kind, Literal, Loc, Meaning, Operands, Sort, Store, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Manner {
    /// Text as it is.
    Display,
    /// As a datum that reads back.
    Write,
    /// As an expression that gives the value.
    Print,
    /// Under the quote of such an expression.
    Quoted,
}

pub(super) fn text_of(it: Operands, value: &Term, manner: Manner) -> Result<String, Halt> {
    let mut writer = Writer { it, text: String::new(), open: FxHashSet::default() };
    writer.value(value, manner)?;
    Ok(writer.text)
}

/// As `println` writes it.
pub(crate) fn line_of(value: &Term, store: &Store) -> Result<String, Halt> {
    let it = Operands { primitive: &SPREAD, terms: &[], meaning: Meaning::Value, store };
    Ok(text_of(it, value, Manner::Print)? + "\n")
}

struct Writer<'a> {
    it: Operands<'a>,
    text: String,
    /// The boxes that are being written.
    open: FxHashSet<Loc>,
}

impl<'a> Writer<'a> {
    fn value(&mut self, value: &'a Term, manner: Manner) -> Result<(), Halt> {
        if self.text.len() > MAX_TEXT_BYTES {
            return Err(Halt::Text);
        }
        let shape = self.it.behind_names(value);
        deeper(|| match (shape.kind(), manner) {
            (Kind::Nil | Kind::Cons(..) | Kind::Loc(_) | Kind::Lit(Literal::Symbol(_)), Manner::Print)
                if self.is_quotable(shape)? =>
            {
                self.put("'").value(shape, Manner::Quoted)
            }
            (Kind::Lit(Literal::Str(text)), Manner::Display) => self.end(text),
            (Kind::Lit(Literal::Symbol(name)), Manner::Display) => self.end(name),
            (Kind::Lit(Literal::Char(character)), Manner::Display) => self.end(&character.to_string()),
            (Kind::Lit(literal), _) => self.end(&written(literal)),
            (Kind::Nil | Kind::Cons(..), _) => self.list(shape, manner),
            (Kind::Loc(loc), _) => self.boxed(*loc, manner),
            (Kind::Data(..), _) if let Some(message) = message_of(shape) => {
                self.put("(exn:fail ").value(message, Manner::Write)?;
                self.end(" #<continuation-mark-set>)")
            }
            (Kind::Data(constructor, Some(fields)), _) if is_transparent(shape) => {
                self.put(if manner == Manner::Print { "(" } else { "#(struct:" }).put(constructor.name());
                fields.kind().children().try_for_each(|field| self.put(" ").value(field, manner))?;
                self.end(")")
            }
            (Kind::Data(constructor, _), _) => self.end(&format!("#<{}>", constructor.name())),
            (Kind::Record(..), _) => self.end("#<void>"),
            _ if let Kind::Def(def) = value.kind() => self.end(&format!("#<procedure:{}>", def.name)),
            _ => self.end("#<procedure>"),
        })
    }

    fn list(&mut self, list: &'a Term, manner: Manner) -> Result<(), Halt> {
        let (heads, end) = self.it.spine(list);
        let is_proper = matches!(self.it.behind_names(end).kind(), Kind::Nil);
        if let ([first, quoted], true, Manner::Quoted) = (&heads[..], is_proper, manner)
            && let Kind::Lit(Literal::Symbol(name)) = first.kind()
            && let Some((sign, _)) = QUOTES.iter().find(|(_, word)| *word == &**name)
        {
            return self.put(sign).value(quoted, manner);
        }
        let (opening, before_end) = match (manner, is_proper, heads.len()) {
            (Manner::Print, true, _) => ("(list ", ""),
            (Manner::Print, false, 1) => ("(cons ", " "),
            (Manner::Print, false, _) => ("(list* ", " "),
            _ => ("(", " . "),
        };
        self.put(opening);
        for (index, head) in heads.into_iter().enumerate() {
            self.put(if index > 0 { " " } else { "" }).value(head, manner)?;
        }
        if !is_proper {
            self.put(before_end).value(end, manner)?;
        }
        self.end(")")
    }

    fn boxed(&mut self, loc: Loc, manner: Manner) -> Result<(), Halt> {
        let Some(held) = self.it.store.get(loc).filter(|_| !self.open.contains(&loc)) else { return self.end("#0#") };
        let [opening, closing] = if manner == Manner::Print { ["(box ", ")"] } else { ["#&", ""] };
        self.open.insert(loc);
        self.put(opening).value(held, manner)?;
        self.open.remove(&loc);
        self.end(closing)
    }

    /// A transparent struct is printed as a call, and so is all that holds it.
    fn is_quotable(&self, value: &'a Term) -> Result<bool, Halt> {
        let (mut pending, mut seen) = (vec![value], FxHashSet::default());
        while let Some(value) = pending.pop().map(|value| self.it.behind_names(value)) {
            watch::poll()?;
            match value.kind() {
                _ if is_transparent(value) => return Ok(false),
                Kind::Cons(head, tail) if seen.insert(value.address()) => pending.extend([tail, head]),
                Kind::Loc(loc) if seen.insert(value.address()) => pending.extend(self.it.store.get(*loc)),
                _ => {}
            }
        }
        Ok(true)
    }

    fn put(&mut self, text: &str) -> &mut Self {
        self.text += text;
        self
    }

    fn end(&mut self, text: &str) -> Result<(), Halt> {
        self.text += text;
        Ok(())
    }
}

fn is_transparent(value: &Term) -> bool {
    matches!(value.kind(), Kind::Data(made, _) if matches!(made.datatype.sort, Sort::Struct { is_transparent: true }))
}
