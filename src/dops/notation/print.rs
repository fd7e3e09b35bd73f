//! Prints values and judgments: in the spec's notation where it has one, and otherwise as terms of
//! the metalanguage. Either way the text reads back.

use std::collections::VecDeque;

use super::{APPLIED, CLOSED, Hole, Item, Level};
use crate::base::deep::grow;
use crate::doc::{Breaks, Doc, Mark, Role};
use crate::dops::code::Pattern;
use crate::dops::eval::bindings;
use crate::dops::spec::Spec;
use crate::dops::syntax::is_letter;
use crate::dops::types::{Shape, Type};
use crate::dops::value::Value;
use crate::term::Name;

/// A part of a term to mark, by the addresses of some of the terms on the way down to it.
pub(in crate::dops) type Target<'a> = (Mark, &'a [usize]);

pub(in crate::dops) struct Writer<'a> {
    spec: &'a Spec,
    /// About how many bytes each value may take.
    room: usize,
    targets: Vec<Target<'a>>,
    doc: Doc,
}

/// The outermost form of a value.
struct Layout {
    level: Level,
    pieces: Vec<Piece>,
}

enum Piece {
    Text(Role, Name),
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
        Writer { spec, room, targets: Vec::new(), doc: Doc::new() }
    }

    pub(in crate::dops) fn marking(self, targets: Vec<Target<'a>>) -> Writer<'a> {
        Writer { targets, ..self }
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
            bindings(pattern, part, holes).unwrap_or_else(|| vec![part.clone(); holes])
        };
        let found: Vec<Vec<Value>> = form.patterns.iter().zip(parts).map(slots).collect();
        self.doc.begin(2, Breaks::AsNeeded);
        for item in form.template.items.iter().take(length) {
            let owner = |slot: usize| form.patterns.iter().position(|pattern| pattern.binds(slot)).unwrap_or(0);
            match self.piece(item, |slot| found[owner(slot)][slot].clone()) {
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
            if bytes > self.room {
                return depth.max(2);
            }
        }
        usize::MAX
    }

    /// `around` is the level of the form that the part stands in.
    fn part(&mut self, part: &Part, depth: usize, around: Level) {
        let Some(depth) = depth.checked_sub(1) else {
            self.doc.put(Role::Faint, "…");
            return;
        };
        let marks = self.pass(&part.value);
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

    /// Moves each target on past this value, and gives the marks of those that end at it.
    fn pass(&mut self, value: &Value) -> Vec<Mark> {
        let mut reached = Vec::new();
        for (mark, way) in &mut self.targets {
            while way.first().is_some_and(|&next| Some(next) == value.address()) {
                *way = &way[1..];
                reached.extend(way.is_empty().then_some(*mark));
            }
        }
        reached
    }

    fn layout(&self, Part { value, hole, in_template }: &Part) -> Layout {
        let types = &self.spec.types;
        let text = |role, text: &str| Piece::Text(role, Name::new(text));
        let word = |level, role, word: &str| Layout { level, pieces: vec![text(role, word)] };
        let plain = |value: &Value, hole| Piece::Part(Part { value: value.clone(), hole, in_template: false });
        let pieces = match (value, types.shape(hole.ty)) {
            (Value::Meta(meta), _) if **meta == *"?" => return word(CLOSED, Role::Faint, meta),
            (Value::Meta(meta), _) if meta.chars().all(is_letter) || meta.starts_with('(') && meta.ends_with(')') => return word(CLOSED, Role::Meta, meta),
            (Value::Meta(meta), _) => {
                return word(if meta.contains(['+', '-', '*', '<', '=']) { 0 } else { APPLIED }, Role::Name, meta);
            }
            (Value::Int(number), _) => {
                return word(if number.is_negative() { APPLIED } else { CLOSED }, Role::Literal, &number.to_string());
            }
            (Value::Name(name), _) if *in_template && super::read::is_plain_name(self.spec, name) => {
                vec![text(Role::Name, name)]
            }
            (Value::Name(name), _) => vec![text(Role::Name, &format!("'{name}"))],
            (Value::Function(_), _) => vec![text(Role::Faint, "⟨fn⟩")],
            (_, Shape::Product(fields)) => {
                let mut pieces = vec![text(Role::Plain, "{")];
                for (part, &ty) in value.parts().iter().zip(&*fields) {
                    pieces.extend(
                        (pieces.len() > 1).then(|| [text(Role::Plain, ","), Piece::Space]).into_iter().flatten(),
                    );
                    pieces.push(plain(part, Hole::any(ty)));
                }
                pieces.push(text(Role::Plain, "}"));
                pieces
            }
            (_, Shape::Sum(parts)) => vec![
                text(Role::Keyword, "in"),
                text(Role::Plain, &format!("({}, ", value.tag())),
                text(Role::Name, &types.show(hole.ty)),
                text(Role::Plain, ","),
                Piece::Space,
                plain(value.data(), Hole::any(parts[value.tag()])),
                text(Role::Plain, ")"),
            ],
            _ => {
                return self.notated(value, *hole).unwrap_or_else(|| {
                    let constructor = &types.constructors(hole.ty)[value.tag()];
                    let is_tuple = matches!(types.shape(constructor.data), Shape::Product(_))
                        && !matches!(value.data(), Value::Meta(_));
                    let data = plain(value.data(), Hole { ty: constructor.data, least: CLOSED, is_argument: true });
                    let pieces = vec![
                        text(Role::Label, &constructor.name),
                        text(Role::Plain, if is_tuple { "" } else { " " }),
                        data,
                    ];
                    Layout { level: APPLIED, pieces }
                });
            }
        };
        Layout { level: CLOSED, pieces }
    }

    /// By the first notation that matches.
    fn notated(&self, value: &Value, outer: Hole) -> Option<Layout> {
        let forms = self.spec.notations.forms(outer.ty);
        let (form, slots) =
            forms.iter().find_map(|form| Some((form, bindings(&form.pattern, value, form.template.holes)?)))?;
        let mut pieces: Vec<Piece> =
            form.template.items.iter().map(|item| self.piece(item, |slot| slots[slot].clone())).collect();
        if let [Piece::Part(only)] = &mut pieces[..] {
            only.hole = Hole { ty: only.hole.ty, ..outer };
        }
        Some(Layout { level: form.level, pieces })
    }

    fn piece(&self, item: &Item, contents: impl Fn(usize) -> Value) -> Piece {
        match item {
            Item::Space => Piece::Space,
            Item::Hole(slot, hole) => Piece::Part(Part { value: contents(*slot), hole: *hole, in_template: true }),
            Item::Token(token) if token.starts_with(|c| is_letter(c) || c == 'λ') => {
                Piece::Text(Role::Keyword, token.clone())
            }
            Item::Token(token) if "()[]{},;.".contains(&**token) => Piece::Text(Role::Plain, token.clone()),
            Item::Token(token) => Piece::Text(Role::Symbol, token.clone()),
        }
    }
}
