//! Prints values and judgments: in the spec's notation where it has one, and otherwise as terms of
//! the metalanguage. Either way the text reads back.

use std::borrow::Cow;
use std::collections::VecDeque;

use super::read::is_plain_name;
use super::{APPLIED, CLOSED, Hole, Item, Level};
use crate::base::deep::grow;
use crate::base::watch;
use crate::doc::{Breaks, Doc, Mark, Role};
use crate::dops::code::Pattern;
use crate::dops::eval::bindings;
use crate::dops::spec::Spec;
use crate::dops::syntax::is_letter;
use crate::dops::types::{Shape, Type};
use crate::dops::value::Value;

pub(in crate::dops) struct Writer<'a> {
    spec: &'a Spec,
    /// About how many bytes each value may take.
    room: usize,
    /// The addresses of the parts to mark.
    marks: Vec<(Mark, usize)>,
    doc: Doc,
}

/// The outermost form of a value.
struct Layout<'a> {
    level: Level,
    pieces: Vec<Piece<'a>>,
}

enum Piece<'a> {
    Text(Role, Cow<'a, str>),
    Space,
    Part(Part),
}

#[derive(Clone)]
struct Part {
    value: Value,
    hole: Hole,
    /// Whether it stands in a template, where a name needs no quote.
    in_template: bool,
}

impl<'a> Writer<'a> {
    pub(in crate::dops) fn new(spec: &'a Spec, room: usize) -> Writer<'a> {
        Writer { spec, room, marks: Vec::new(), doc: Doc::new() }
    }

    pub(in crate::dops) fn marking(self, marks: Vec<(Mark, usize)>) -> Writer<'a> {
        Writer { marks, ..self }
    }

    pub(in crate::dops) fn value(mut self, value: &Value, ty: Type) -> Doc {
        let in_template = self.spec.notations.is_declared;
        self.whole(&Part { value: value.clone(), hole: Hole::any(ty), in_template });
        self.doc
    }

    /// A term with its input, as the judgment shows them before its arrow.
    pub(in crate::dops) fn question(self, judgment: usize, term: &Value, input: &Value) -> Doc {
        let length = self.spec.notations.judgments[judgment].question;
        self.claim(judgment, [term, input, &Value::meta("?")], length)
    }

    pub(in crate::dops) fn judgment(mut self, judgment: usize, parts: [&Value; 3]) -> Doc {
        let (spec, own) = (self.spec, &self.spec.judgments[judgment]);
        let is_alike = |&other: &usize| other != judgment && spec.judgments[other].is_step == own.is_step;
        if !spec.notations.judgments[judgment].is_declared && spec.judgments_on(own.sort).any(|other| is_alike(&other))
        {
            self.doc.put(Role::Label, &own.name).plain(": ");
        }
        self.claim(judgment, parts, usize::MAX)
    }

    fn claim(mut self, judgment: usize, parts: [&Value; 3], length: usize) -> Doc {
        let form = &self.spec.notations.judgments[judgment];
        let holes = form.template.holes;
        // One `?` or metavariable may stand for a whole tuple of holes.
        let slots = |(pattern, part): (&Pattern, &Value)| {
            let filler = if let Value::Meta(_) = part { part.clone() } else { Value::meta("_") };
            bindings(self.spec, pattern, part, holes).unwrap_or_else(|| vec![filler; holes])
        };
        let found: Vec<Vec<Value>> = form.patterns.iter().zip(parts).map(slots).collect();
        self.doc.begin(2, Breaks::AsNeeded);
        for item in form.template.items.iter().take(length) {
            let owner = |slot: usize| form.patterns.iter().position(|pattern| pattern.binds(slot)).unwrap_or(0);
            match piece(item, |slot| found[owner(slot)][slot].clone()) {
                Piece::Part(part) => self.whole(&Part { in_template: self.spec.notations.is_declared, ..part }),
                other => self.put(&other, 0, CLOSED),
            }
        }
        self.doc.end();
        self.doc
    }

    fn whole(&mut self, part: &Part) {
        self.part(part, self.depth_that_fits(part), CLOSED);
    }

    /// Measures a value from the outside in, so that what is left out is its deepest parts.
    fn depth_that_fits(&self, whole: &Part) -> usize {
        let (mut queue, mut bytes) = (VecDeque::from([(whole.clone(), 0)]), 0);
        while let Some((part, depth)) = queue.pop_front() {
            if matches!(&part.value, Value::Int(number) if bytes + number.min_digits() > self.room) {
                return depth.max(2);
            }
            for piece in self.layout(&part).pieces {
                match piece {
                    Piece::Text(_, text) => bytes += text.len(),
                    Piece::Space => bytes += 1,
                    Piece::Part(inner) => queue.push_back((inner, depth + 1)),
                }
            }
            if bytes > self.room || watch::poll().is_err() {
                return depth.max(2);
            }
        }
        usize::MAX
    }

    /// `around` is the level of the form that the part stands in.
    fn part(&mut self, part: &Part, depth: usize, around: Level) {
        let Some(depth) = depth.checked_sub(1) else {
            let is_tuple = matches!(self.spec.types.shape(part.hole.ty), Shape::Product(_));
            self.doc.put(Role::Faint, if is_tuple { "{…}" } else { "…" });
            return;
        };
        let here = self.marks.iter().filter(|(_, address)| Some(*address) == part.value.address());
        let marks: Vec<Mark> = here.map(|(mark, _)| *mark).collect();
        let Layout { level, pieces } = self.layout(part);
        let bracketed = level < part.hole.least || (level == APPLIED && part.hole.is_argument);
        // A chain of one operator is laid out as one group.
        let grouped = pieces.len() > 1 && (bracketed || level != around || level >= APPLIED);
        self.doc.plain(if bracketed { "(" } else { "" });
        marks.iter().fold(&mut self.doc, |doc, &mark| doc.open(mark));
        if grouped {
            self.doc.begin(2, Breaks::AsNeeded);
        }
        grow(|| pieces.iter().for_each(|piece| self.put(piece, depth, level)));
        if grouped {
            self.doc.end();
        }
        marks.iter().rfold(&mut self.doc, |doc, &mark| doc.close(mark));
        self.doc.plain(if bracketed { ")" } else { "" });
    }

    fn put(&mut self, piece: &Piece, depth: usize, around: Level) {
        match piece {
            Piece::Text(role, text) => _ = self.doc.put(*role, text),
            Piece::Space => _ = self.doc.space(),
            Piece::Part(part) => self.part(part, depth, around),
        }
    }

    fn layout(&self, Part { value, hole, in_template }: &Part) -> Layout<'a> {
        let word = |level, role, word: String| Layout { level, pieces: vec![Piece::Text(role, word.into())] };
        match value {
            Value::Meta(text) => {
                let (level, role) = placeholder(text);
                word(level, role, text.to_string())
            }
            Value::Int(n) => word(if n.is_negative() { APPLIED } else { CLOSED }, Role::Literal, n.to_string()),
            Value::Name(x) if *in_template && is_plain_name(self.spec, x) => word(CLOSED, Role::Name, x.to_string()),
            Value::Name(x) => word(CLOSED, Role::Name, format!("'{x}")),
            Value::Function(_) => word(CLOSED, Role::Faint, "⟨fn⟩".into()),
            Value::Atom(_) | Value::Tagged(_) | Value::Tuple(_) => {
                self.notated(value, *hole).unwrap_or_else(|| self.plain(value, hole.ty))
            }
        }
    }

    /// As the metalanguage writes a tuple, an injection or a constructor.
    fn plain(&self, value: &Value, ty: Type) -> Layout<'a> {
        let types = &self.spec.types;
        let sign = |text: &'a str| Piece::Text(Role::Plain, text.into());
        let part = |value: &Value, hole| Piece::Part(Part { value: value.clone(), hole, in_template: false });
        match types.shape(ty) {
            Shape::Product(fields) => {
                let mut pieces = vec![sign("{")];
                for (index, (field, &ty)) in value.parts().iter().zip(&*fields).enumerate() {
                    if index > 0 {
                        pieces.extend([sign(","), Piece::Space]);
                    }
                    pieces.push(part(field, Hole::any(ty)));
                }
                pieces.push(sign("}"));
                Layout { level: CLOSED, pieces }
            }
            Shape::Sum(parts) => {
                let opening = Piece::Text(Role::Name, format!("in({}, {},", value.tag(), types.show(ty)).into());
                let data = part(&value.data(), Hole::any(parts[value.tag()]));
                Layout { level: CLOSED, pieces: vec![opening, Piece::Space, data, sign(")")] }
            }
            _ => {
                let constructor = &types.constructors(ty)[value.tag()];
                let has_braces = matches!(types.shape(constructor.data), Shape::Product(_))
                    && !matches!(value.data(), Value::Meta(_));
                let name = Piece::Text(Role::Label, Cow::Borrowed(&constructor.name));
                let data = part(&value.data(), Hole { ty: constructor.data, least: CLOSED, is_argument: true });
                Layout { level: APPLIED, pieces: vec![name, sign(if has_braces { "" } else { " " }), data] }
            }
        }
    }

    /// By the first notation that matches.
    fn notated(&self, value: &Value, outer: Hole) -> Option<Layout<'a>> {
        let mut forms = self.spec.notations.forms(outer.ty).iter();
        let (form, slots) =
            forms.find_map(|form| Some((form, bindings(self.spec, &form.pattern, value, form.template.holes)?)))?;
        let mut pieces: Vec<Piece> =
            form.template.items.iter().map(|item| piece(item, |slot| slots[slot].clone())).collect();
        if let [Piece::Part(only)] = &mut pieces[..] {
            only.hole = Hole { ty: only.hole.ty, ..outer };
        }
        Some(Layout { level: form.level, pieces })
    }
}

fn piece(item: &Item, contents: impl Fn(usize) -> Value) -> Piece<'_> {
    match item {
        Item::Space => Piece::Space,
        Item::Hole(slot, hole) => Piece::Part(Part { value: contents(*slot), hole: *hole, in_template: true }),
        Item::Token(token) => {
            let role = match token.chars().next() {
                Some(first) if is_letter(first) || first == 'λ' => Role::Keyword,
                Some(first) if "()[]{},;.".contains(first) => Role::Plain,
                _ => Role::Symbol,
            };
            Piece::Text(role, Cow::Borrowed(token))
        }
    }
}

/// How tightly the text that stands for a value in a rule holds together, and how it looks.
fn placeholder(text: &str) -> (Level, Role) {
    match text {
        "?" => (CLOSED, Role::Faint),
        _ if text.chars().all(is_letter) => (CLOSED, Role::Meta),
        _ if text.starts_with('(') && text.ends_with(')') => (CLOSED, Role::Name),
        _ if text.contains(['+', '-', '*', '/', '<', '>', '=', '&', '|']) => (0, Role::Name),
        _ => (APPLIED, Role::Name),
    }
}
