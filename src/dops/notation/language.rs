//! The grammar by which input is read: the spec's notations, and under them the metalanguage's own way
//! to write a value. It has a sort for each type, and then one for each judgment.

use super::{APPLIED, Form, Item, JudgmentForm};
use crate::dops::spec::Spec;
use crate::dops::types::{Shape, Type};
use crate::notation::{self, CLOSED, Grammar, Hole, Production, Sort, SortInfo, UNRANKED};

pub(super) struct Language {
    pub grammar: Grammar,
    /// One for each production.
    pub meanings: Vec<Meaning>,
    pub types: Vec<Type>,
}

/// What a production makes of its parts.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Leaf,
    Tuple,
    Tagged(Type, usize),
    /// By its place among the notations of the type.
    Form(Type, usize),
    /// A judgment, with or without its output.
    Claim(usize),
}

/// The kinds of leaf. After them comes one for the named terms of each type.
pub(super) const NUMERAL: usize = 0;
pub(super) const NAME: usize = 1;
pub(super) const NAMED: usize = 2;

impl Language {
    pub(super) fn of(spec: &Spec) -> Language {
        let types: Vec<Type> = spec.types.all().collect();
        let mut rules = Vec::new();
        for &ty in types.iter().filter(|&&ty| !spec.types.holds_function(ty)) {
            let forms = spec.notations.forms(ty).iter().enumerate();
            rules.extend(forms.map(|(index, form)| (notated(form, ty), Meaning::Form(ty, index))));
            rules.extend(plain(spec, ty));
        }
        for (index, (judgment, form)) in spec.judgments.iter().zip(&spec.notations.judgments).enumerate() {
            let rule = |items, meaning| (Production::closed(types.len() + index, items), meaning);
            rules.push(rule(vec![any(judgment.sort), token(","), any(judgment.input)], Meaning::Tuple));
            rules.extend(claims(form).into_iter().map(|items| rule(items, Meaning::Claim(index))));
        }
        let sort = |index| SortInfo { has_brackets: index < types.len(), letter: None };
        let sorts = (0..types.len() + spec.judgments.len()).map(sort).collect();
        let (productions, meanings) = rules.into_iter().unzip();
        Language { grammar: Grammar::new(sorts, productions), meanings, types }
    }

    pub(super) fn sort_of_judgment(&self, index: usize) -> Sort {
        self.types.len() + index
    }
}

/// A form that starts with a token may be any operand. Its level only says how far it reaches.
fn notated(form: &Form, ty: Type) -> Production {
    let items = form.template.items.iter().map(|item| item.shared(Type::index)).collect();
    let is_prefix = form.is_prefix() && form.level < CLOSED;
    let is_open = is_prefix && form.template.last_hole().is_some_and(|hole| hole.ty == ty && hole.least == 0);
    Production { sort: ty.index(), items, level: if is_prefix { UNRANKED } else { form.level }, is_open }
}

fn plain(spec: &Spec, ty: Type) -> Vec<(Production, Meaning)> {
    let closed = |items, meaning| (Production::closed(ty.index(), items), meaning);
    let leaf = |kind| closed(vec![notation::Item::Leaf(kind)], Meaning::Leaf);
    let mut rules = vec![leaf(NAMED + ty.index())];
    match spec.types.shape(ty) {
        Shape::Int => rules.push(leaf(NUMERAL)),
        Shape::Name => rules.push(leaf(NAME)),
        Shape::Product(fields) => {
            let fields = fields.iter().flat_map(|&field| [token(","), any(field)]).skip(1);
            rules.push(closed([token("{")].into_iter().chain(fields).chain([token("}")]).collect(), Meaning::Tuple));
        }
        Shape::Sum(parts) => {
            for (tag, &part) in parts.iter().enumerate() {
                for annotation in [vec![], vec![token(&spec.types.show(ty)), token(",")]] {
                    let opening = ["in", "(", &tag.to_string(), ","].map(token).to_vec();
                    let items = [opening, annotation, vec![any(part), token(")")]].concat();
                    rules.push(closed(items, Meaning::Tagged(ty, tag)));
                }
            }
        }
        Shape::Data(_) | Shape::Arrow(..) => rules.extend(spec.types.constructors(ty).iter().map(|constructor| {
            let data = notation::Item::Hole(Hole { least: APPLIED, ..Hole::any(constructor.data.index()) });
            closed(vec![token(&constructor.name), data], Meaning::Tagged(ty, constructor.tag))
        })),
    }
    rules
}

/// A judgment up to its input, with `?` for its output, and whole.
fn claims(form: &JudgmentForm) -> Vec<Vec<notation::Item>> {
    let whole: Vec<_> = form.template.items.iter().map(|item: &Item| item.shared(Type::index)).collect();
    let (question, answer) = whole.split_at(form.question);
    let unknown = answer.iter().map(|item| if item.hole().is_some() { token("?") } else { item.clone() }).collect();
    let mut answers = vec![answer.to_vec(), unknown];
    if !form.is_declared && answer.contains(&token("⇒")) {
        let as_in_rules = |item: &notation::Item| if *item == token("⇒") { token("=>") } else { item.clone() };
        answers.extend(answers.clone().iter().map(|answer| answer.iter().map(as_in_rules).collect()));
    }
    answers.into_iter().chain([Vec::new()]).map(|answer| [question, &answer].concat()).collect()
}

fn token(text: &str) -> notation::Item {
    notation::Item::token(text)
}

fn any(ty: Type) -> notation::Item {
    notation::Item::Hole(Hole::any(ty.index()))
}
