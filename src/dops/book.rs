//! A spec as `:rules` shows it: its grammar, its inference rules in its own notation, and what the
//! type of each rule tells.

use super::notation::print::Writer;
use super::spec::{self, Spec};
use super::syntax::ast::{Claim, Kind, Premise, PremiseKind, Term};
use super::types::{Constructor, Data, Shape, Type};
use super::value::Value;
use crate::base::deep::grow;
use crate::base::words::{counted, listed};
use crate::doc::{Doc, Role};
use crate::view::{Inference, RuleBook, RuleSection};

const ROOM: usize = 2000;

pub(super) fn book(spec: &Spec, summary: &str) -> RuleBook {
    let grammar =
        spec.types.all_data().filter(|data| data.ty != Type::BOOL).map(|data| production(spec, data)).collect();
    let syntax = RuleSection { heading: "Syntax".into(), grammar, ..RuleSection::default() };
    let sections = std::iter::once(syntax).chain((0..spec.judgments.len()).map(|index| section(spec, index)));
    RuleBook { title: format!("{}: {summary}", spec.name), sections: sections.collect() }
}

fn production(spec: &Spec, data: &Data) -> (Doc, Doc) {
    let alternatives = |constructor: &Constructor| {
        let mut samples = spec.notations.samples(spec, constructor);
        if samples.is_empty() {
            samples.push(Value::tagged(constructor.tag, sample(spec, constructor.data)));
        }
        samples.into_iter().map(|sample| Writer::new(spec, ROOM).value(&sample, data.ty))
    };
    let mut bar = Doc::new();
    bar.space().put(Role::Faint, "|").plain(" ");
    (Doc::of(Role::Meta, &data.name), Doc::join(data.constructors.iter().flat_map(alternatives), &bar))
}

/// The name of a type in place of a value, or of each of its fields.
fn sample(spec: &Spec, ty: Type) -> Value {
    let name = |ty| Value::meta(&spec.types.show(ty));
    match spec.types.shape(ty) {
        Shape::Product(fields) => Value::tuple(fields.iter().copied().map(name).collect()),
        _ => name(ty),
    }
}

fn section(spec: &Spec, index: usize) -> RuleSection {
    let judgment = &spec.judgments[index];
    let signature = schema(spec, index, None);
    let heading =
        format!("{}: {}", judgment.name, signature.text().trim_start_matches(&format!("{}: ", judgment.name)));
    let rules = spec.inferences.iter().filter(|rule| rule.judgment == index).map(|rule| inference(spec, rule));
    let mut section = RuleSection::new(&heading, rules.collect());
    // Constructors whose rules have the same powers share a sentence.
    let mut powers: Vec<((bool, usize), Vec<&str>)> = Vec::new();
    for (constructor, rule) in spec.types.constructors(judgment.sort).iter().zip(&judgment.rules) {
        if rule.is_papers {
            section.rules.push(outline(spec, index, constructor, rule.action));
        }
        let power = (spec.actions[rule.action].can_block, spec.actions[rule.action].most_premises);
        match powers.iter_mut().find(|(known, _)| *known == power) {
            Some((_, names)) => names.push(&constructor.name),
            None => powers.push((power, vec![&constructor.name])),
        }
    }
    section.notes.extend(powers.into_iter().map(|((can_block, most), names)| {
        let starts = if most == 0 {
            "no sub-evaluations".into()
        } else {
            format!("at most {}", counted(most as u64, "sub-evaluation"))
        };
        format!("{}: {}; {starts}.", listed(&names, "and"), if can_block { "can block" } else { "cannot block" })
    }));
    section.notes.extend(judgment.finals.iter().map(|last| format!("`{}`", spec.quote(last.written))));
    section
}

/// A judgment with the names of its types for its parts, or with a constructor for its term.
fn schema(spec: &Spec, index: usize, constructor: Option<&Constructor>) -> Doc {
    let (judgment, name) = (&spec.judgments[index], |ty| Value::meta(&spec.types.show(ty)));
    let term = constructor.map_or(name(judgment.sort), |made| Value::tagged(made.tag, sample(spec, made.data)));
    Writer::new(spec, ROOM).judgment(index, [&term, &name(judgment.input), &sample(spec, judgment.output)])
}

/// A rule in the paper's style, as its type shows it: with the longest row of premises that it can have.
fn outline(spec: &Spec, judgment: usize, constructor: &Constructor, action: usize) -> Inference {
    let longest =
        |action: usize| spec.actions[action].asks.iter().max_by_key(|(_, then)| spec.actions[*then].most_premises);
    let asked = std::iter::successors(longest(action), |(_, then)| longest(*then));
    let premises = asked.map(|&(judgment, _)| schema(spec, judgment, None)).collect();
    Inference { name: constructor.name.to_string(), premises, conclusion: schema(spec, judgment, Some(constructor)) }
}

fn inference(spec: &Spec, rule: &spec::Inference) -> Inference {
    let premises = rule.written.premises.iter().zip(&rule.asked).map(|(written, &asked)| premise(spec, written, asked));
    let conclusion = claim(spec, &rule.written.conclusion, rule.judgment);
    Inference { name: rule.written.label.name.to_string(), premises: premises.collect(), conclusion }
}

/// What is left of a rule that waits for one of its premises.
pub(super) fn remainder(spec: &Spec, rule: usize, waiting_for: usize) -> Doc {
    let Inference { name, premises, conclusion } = inference(spec, &spec.inferences[rule]);
    let mut doc = Doc::of(Role::Rule, &name);
    let steps = premises.iter().enumerate().skip(waiting_for).map(|(index, premise)| match index == waiting_for {
        true => ("  waits for  ", premise),
        false => ("  then needs ", premise),
    });
    for (words, judgment) in steps.chain([("  and gives  ", &conclusion)]) {
        doc.newline().put(Role::Faint, words).append(judgment);
    }
    doc
}

fn premise(spec: &Spec, premise: &Premise, asked: Option<usize>) -> Doc {
    let text = |span| Doc::prose(Role::Name, &spec.quote(span));
    match (&premise.kind, asked) {
        (PremiseKind::Claim(written), Some(judgment)) => claim(spec, written, judgment),
        (PremiseKind::If(test), _) => text(test.span),
        (PremiseKind::Let(pattern, term), _) => {
            let matched = match pattern.application().and_then(|(head, _)| spec.types.constructor(head)) {
                Some(constructor) => Writer::new(spec, ROOM).value(&sketch(spec, pattern), constructor.owner),
                None => text(pattern.span),
            };
            matched.with(Role::Plain, " = ").then(&text(term.span))
        }
        _ => text(premise.span),
    }
}

fn claim(spec: &Spec, claim: &Claim, judgment: usize) -> Doc {
    let input =
        claim.left.second.as_ref().map(|input| sketch(spec, input)).or(spec.judgments[judgment].implicit_input());
    let parts = [sketch(spec, &claim.left.first), input.unwrap_or(Value::UNIT), sketch(spec, &claim.right.joined())];
    Writer::new(spec, ROOM).judgment(judgment, parts.each_ref())
}

/// The constructors that a term starts with, and the rest as it was written.
fn sketch(spec: &Spec, term: &Term) -> Value {
    let constructed = term.application().and_then(|(head, data)| Some((spec.types.constructor(head)?, data)));
    grow(|| match (&*term.kind, constructed) {
        (_, Some((constructor, data))) => Value::tagged(constructor.tag, sketch(spec, data)),
        (Kind::Tuple(parts), _) => Value::tuple(parts.iter().map(|part| sketch(spec, part)).collect()),
        (Kind::Int(number), _) => Value::Int(number.clone()),
        (Kind::Word(name), _) => Value::Meta(name.clone()),
        _ => Value::meta(&spec.quote(term.span)),
    })
}
