//! Prints values and judgments: in the spec's notation where it has one, and otherwise as terms of
//! the metalanguage. Either way the text reads back.

use super::layouts::{self, Layouts};
use super::read::is_plain_name;
use super::{APPLIED, Hole, Item};
use crate::doc::{Breaks, Doc, Mark, Role};
use crate::dops::code::Pattern;
use crate::dops::eval::bindings;
use crate::dops::spec::Spec;
use crate::dops::syntax::is_letter;
use crate::dops::types::{Shape, Type};
use crate::dops::value::Value;
use crate::notation::{self, CLOSED, Level, Sort, Terms, View, role_of};

pub(in crate::dops) struct Writer<'a> {
    spec: &'a Spec,
    layouts: &'a Layouts,
    /// About how many bytes each value may take.
    room: usize,
    /// The addresses of the parts to mark.
    marks: Vec<(Mark, usize)>,
    uses_notation: bool,
}

#[derive(Clone)]
pub(in crate::dops) enum Piece {
    Text(Role, String),
    Part(Part),
    /// The fields of a tuple, from this one on.
    Fields(Part, usize),
}

#[derive(Clone)]
pub(in crate::dops) struct Part {
    value: Value,
    hole: Hole,
    /// Whether it stands in a template, where a name needs no quote.
    in_template: bool,
    /// How many forms are round it.
    depth: usize,
}

impl<'a> Writer<'a> {
    pub(in crate::dops) fn new(spec: &'a Spec, room: usize) -> Writer<'a> {
        let layouts = spec.notations.layouts.get_or_init(|| Layouts::of(spec));
        Writer { spec, layouts, room, marks: Vec::new(), uses_notation: spec.notations.is_declared }
    }

    pub(in crate::dops) fn marking(self, marks: Vec<(Mark, usize)>) -> Writer<'a> {
        Writer { marks, ..self }
    }

    pub(super) fn without_notation(self) -> Writer<'a> {
        Writer { uses_notation: false, ..self }
    }

    pub(in crate::dops) fn value(&self, value: &Value, ty: Type) -> Doc {
        let part = Part { value: value.clone(), hole: Hole::any(ty), in_template: self.uses_notation, depth: 0 };
        let writer = notation::Writer { grammar: &self.layouts.grammar, terms: self, room: self.room };
        writer.term(&Piece::Part(part), layouts::ANY)
    }

    /// A term with its input, as the judgment shows them before its arrow.
    pub(in crate::dops) fn question(&self, judgment: usize, term: &Value, input: &Value) -> Doc {
        let length = self.spec.notations.judgments[judgment].question;
        self.claim(Doc::new(), judgment, [term, input, &Value::meta("?")], length)
    }

    pub(in crate::dops) fn judgment(&self, judgment: usize, parts: [&Value; 3]) -> Doc {
        let (spec, own, mut doc) = (self.spec, &self.spec.judgments[judgment], Doc::new());
        let is_alike = |&other: &usize| other != judgment && spec.judgments[other].is_step == own.is_step;
        if !spec.notations.judgments[judgment].is_declared && spec.judgments_on(own.sort).any(|other| is_alike(&other))
        {
            doc.put(Role::Label, &own.name).plain(": ");
        }
        self.claim(doc, judgment, parts, usize::MAX)
    }

    fn claim(&self, mut doc: Doc, judgment: usize, parts: [&Value; 3], length: usize) -> Doc {
        let form = &self.spec.notations.judgments[judgment];
        let holes = form.template.holes;
        // One `?` or metavariable may stand for a whole tuple of holes.
        let slots = |(pattern, part): (&Pattern, &Value)| {
            let filler = if let Value::Meta(_) = part { part.clone() } else { Value::meta("_") };
            bindings(self.spec, pattern, part, holes).unwrap_or_else(|| vec![filler; holes])
        };
        let found: Vec<Vec<Value>> = form.patterns.iter().zip(parts).map(slots).collect();
        let owner = |slot: usize| form.patterns.iter().position(|pattern| pattern.binds(slot)).unwrap_or(0);
        doc.begin(2, Breaks::AsNeeded);
        for item in form.template.items.iter().take(length) {
            match item {
                Item::Token(token) => doc.put(role_of(token), token),
                Item::Space => doc.space(),
                Item::Hole(slot, hole) => doc.append(&self.value(&found[owner(*slot)][*slot], hole.ty)),
            };
        }
        doc.end();
        doc
    }

    /// The outermost form of a part, and whether its hole calls for brackets.
    fn layout(&self, part: &Part) -> (View<Piece>, bool) {
        let leaf = |level, role, text: String| (View::Leaf { role, text, level: CLOSED }, level);
        let (view, level) = match &part.value {
            Value::Meta(text) => {
                let (level, role) = placeholder(text);
                leaf(level, role, text.to_string())
            }
            Value::Int(n) if part.depth > 1 && n.min_digits() > self.room => leaf(CLOSED, Role::Faint, "…".into()),
            Value::Int(n) => leaf(if n.is_negative() { APPLIED } else { CLOSED }, Role::Literal, n.to_string()),
            Value::Name(x) if part.in_template && is_plain_name(self.spec, x) => {
                leaf(CLOSED, Role::Name, x.to_string())
            }
            Value::Name(x) => leaf(CLOSED, Role::Name, format!("'{x}")),
            Value::Function(_) => leaf(CLOSED, Role::Faint, "⟨fn⟩".into()),
            Value::Atom(_) | Value::Tagged(_) | Value::Tuple(_) => {
                self.notated(part).unwrap_or_else(|| self.plain(part))
            }
        };
        (view, level < part.hole.least || (level == APPLIED && part.hole.is_argument))
    }

    /// By the first notation that matches.
    fn notated(&self, part: &Part) -> Option<(View<Piece>, Level)> {
        let mut forms = self.spec.notations.forms(part.hole.ty).iter().enumerate().filter(|_| self.uses_notation);
        let (index, form, slots) = forms.find_map(|(index, form)| {
            Some((index, form, bindings(self.spec, &form.pattern, &part.value, form.template.holes)?))
        })?;
        let inner = form.template.items.iter().filter_map(|item| {
            let Item::Hole(slot, hole) = item else { return None };
            let hole = if form.is_invisible() { Hole { ty: hole.ty, ..part.hole } } else { *hole };
            Some(Some(part.inner(&slots[*slot], hole, true)))
        });
        Some((View::Form(self.layouts.of_form(part.hole.ty, index), inner.collect()), form.level))
    }

    /// As the metalanguage writes a tuple, an injection or a constructor.
    fn plain(&self, part: &Part) -> (View<Piece>, Level) {
        let (types, value, ty) = (&self.spec.types, &part.value, part.hole.ty);
        let form =
            |layout, first, data| View::Form(layout, vec![Some(first), Some(part.inner(&value.data(), data, false))]);
        match types.shape(ty) {
            Shape::Product(_) => (self.fields(part, 0), CLOSED),
            Shape::Sum(parts) => {
                let opening = Piece::Text(Role::Name, format!("in({}, {},", value.tag(), types.show(ty)));
                (form(layouts::INJECTED, opening, Hole::any(parts[value.tag()])), CLOSED)
            }
            _ => {
                let constructor = &types.constructors(ty)[value.tag()];
                let has_braces = matches!(types.shape(constructor.data), Shape::Product(_))
                    && !matches!(value.data(), Value::Meta(_));
                let layout = if has_braces { layouts::JOINED } else { layouts::SPACED };
                let data = Hole { ty: constructor.data, least: CLOSED, is_argument: true };
                (form(layout, Piece::Text(Role::Label, constructor.name.to_string()), data), APPLIED)
            }
        }
    }

    fn fields(&self, tuple: &Part, from: usize) -> View<Piece> {
        let types = self.spec.types.fields(tuple.hole.ty);
        let fields = tuple.value.parts().iter().zip(&*types).skip(from);
        let rest = (fields.len() > layouts::WIDEST).then(|| Piece::Fields(tuple.clone(), from + layouts::WIDEST - 1));
        let shown = fields.take(layouts::WIDEST - usize::from(rest.is_some()));
        let parts: Vec<_> =
            shown.map(|(field, &ty)| tuple.inner(field, Hole::any(ty), false)).chain(rest).map(Some).collect();
        View::Form(layouts::of_fields(parts.len(), from == 0), parts)
    }
}

impl Part {
    fn inner(&self, value: &Value, hole: Hole, in_template: bool) -> Piece {
        Piece::Part(Part { value: value.clone(), hole, in_template, depth: self.depth + 1 })
    }
}

impl Terms for Writer<'_> {
    type Term = Piece;

    fn view(&self, piece: &Piece, _sort: Sort) -> View<Piece> {
        match piece {
            Piece::Text(role, text) => View::Leaf { role: *role, text: text.clone(), level: CLOSED },
            Piece::Fields(tuple, from) => self.fields(tuple, *from),
            Piece::Part(part) => match self.layout(part) {
                (view, false) => view,
                (_, true) => {
                    let inside = Part { hole: Hole::any(part.hole.ty), ..part.clone() };
                    View::Form(layouts::BRACKETED, vec![Some(Piece::Part(inside))])
                }
            },
        }
    }

    fn marks(&self, piece: &Piece) -> Vec<Mark> {
        let Piece::Part(part) = piece else { return Vec::new() };
        let is_here = |(_, address): &&(Mark, usize)| Some(*address) == part.value.address() && !self.layout(part).1;
        self.marks.iter().filter(is_here).map(|(mark, _)| *mark).collect()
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
