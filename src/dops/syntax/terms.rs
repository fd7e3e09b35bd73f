//! From pest's tree to terms and types.

use super::ast::{Arm, Kind, Operator, Term, Ty, TyKind};
use super::{Node, Parts, Rule};
use crate::base::deep::deeper;
use crate::base::error::Error;
use crate::base::int::Int;
use crate::base::name::Name;

pub(super) fn ty(node: Node) -> Result<Ty, Error> {
    let span = node.span();
    let each = |node: Node| node.parts().filter(|part| part.rule() != Rule::to).map(ty).collect::<Result<Vec<_>, _>>();
    deeper(|| {
        let kind = match node.rule() {
            Rule::name => TyKind::Named(node.word().name),
            Rule::product => TyKind::Product(each(node)?),
            Rule::sum => TyKind::Sum(each(node)?),
            _ => {
                let arrow = |to: Ty, from: Ty| Ty { span: from.span.to(to.span), kind: TyKind::Arrow(from, to).into() };
                return Ok(each(node)?.into_iter().rev().reduce(arrow).expect("a type has an atom"));
            }
        };
        Ok(Ty { kind: kind.into(), span })
    })
}

pub(super) fn term(node: Node) -> Result<Term, Error> {
    deeper(|| {
        let (rule, span, text) = (node.rule(), node.span(), node.as_str());
        let mut parts = node.parts();
        let kind = match rule {
            Rule::integer => Kind::Int(Int::parse(text).map_err(|halt| Error::from(halt).at(span))?),
            Rule::quoted => Kind::Quoted(Name::new(&text[1..])),
            Rule::name => Kind::Word(Name::new(text)),
            Rule::tuple => Kind::Tuple(parts.map(term).collect::<Result<_, _>>()?),
            Rule::parenthesised => match (term(parts.part())?, parts.after(Rule::colon)) {
                (inner, Some(annotation)) => Kind::Typed(inner, ty(annotation)?),
                (inner, None) => return Ok(Term { span, ..inner }),
            },
            Rule::injection => {
                let index = parts.part().as_str().parse().unwrap_or(usize::MAX);
                Kind::Inject(index, parts.part_if(Rule::ty).map(ty).transpose()?, term(parts.part())?)
            }
            Rule::lambda => {
                let parameter = term(parts.after_token())?;
                Kind::Fn(parameter, parts.after(Rule::colon).map(ty).transpose()?, term(parts.after_token())?)
            }
            Rule::conditional => {
                Kind::If(term(parts.after_token())?, term(parts.after_token())?, term(parts.after_token())?)
            }
            Rule::let_term => {
                parts.part();
                parts.part_if(Rule::val);
                Kind::Let(term(parts.part())?, term(parts.after_token())?, term(parts.after_token())?)
            }
            Rule::case_term => {
                let subject = term(parts.after_token())?;
                Kind::Case(subject, parts.all(Rule::arms).next().map_or(Ok(Vec::new()), arms)?)
            }
            Rule::operand => return operand(parts),
            _ => return operations(parts),
        };
        Ok(Term::new(kind, span))
    })
}

pub(super) fn arms(node: Node) -> Result<Vec<Arm>, Error> {
    node.parts().map(arm).collect()
}

pub(super) fn arm(node: Node) -> Result<Arm, Error> {
    let mut parts = node.parts();
    Ok(Arm { pattern: term(parts.part())?, body: term(parts.after_token())? })
}

fn operand(mut parts: Parts) -> Result<Term, Error> {
    let minus = parts.part_if(Rule::minus);
    let mut applied = term(parts.part())?;
    let mut arguments: Vec<Term> = Vec::new();
    for part in parts {
        let is_tuple = part.rule() == Rule::tuple;
        let argument = term(part)?;
        // In `Some Nil{}`, the braces belong to the constructor that they touch.
        let owns_it = |before: &mut Term| {
            let is_capital = before.word().is_some_and(|word| word.starts_with(char::is_uppercase));
            is_tuple && is_capital && before.span.end() == argument.span.start()
        };
        let argument = match arguments.pop_if(owns_it) {
            Some(head) => Term { span: head.span.to(argument.span), kind: Kind::Apply(head, vec![argument]).into() },
            None => argument,
        };
        arguments.push(argument);
    }
    if let Some(last) = arguments.last() {
        let span = applied.span.to(last.span);
        applied = Term::new(Kind::Apply(applied, arguments), span);
    }
    let Some(minus) = minus else { return Ok(applied) };
    let (zero, span) = (Int::Small(0), minus.span().to(applied.span));
    let negated = match &*applied.kind {
        Kind::Int(number) => Kind::Int(zero.sub(number)?),
        _ => Kind::Binary(Operator::Sub, Term::new(Kind::Int(zero), minus.span()), applied),
    };
    Ok(Term::new(negated, span))
}

/// Groups a chain of operators, all to the left, with a stack of those that wait for an operand.
fn operations(mut parts: Parts) -> Result<Term, Error> {
    let mut waiting: Vec<(Term, Operator, u8)> = Vec::new();
    let mut right = term(parts.part())?;
    loop {
        let next = parts.next().map(|sign| operator(sign.as_str()));
        let level = next.map_or(0, |(_, level)| level);
        while let Some((left, operator, _)) = waiting.pop_if(|(_, _, earlier)| *earlier >= level) {
            let span = left.span.to(right.span);
            right = Term::new(Kind::Binary(operator, left, right), span);
        }
        let Some((operator, level)) = next else { return Ok(right) };
        waiting.push((right, operator, level));
        right = term(parts.part())?;
    }
}

fn operator(sign: &str) -> (Operator, u8) {
    match sign {
        "||" => (Operator::Or, 1),
        "&&" => (Operator::And, 2),
        "=" => (Operator::Eq, 3),
        "<>" | "≠" => (Operator::Ne, 3),
        "<" => (Operator::Lt, 3),
        "<=" | "≤" => (Operator::Le, 3),
        ">" => (Operator::Gt, 3),
        ">=" | "≥" => (Operator::Ge, 3),
        "+" => (Operator::Add, 4),
        "-" | "−" | "–" => (Operator::Sub, 4),
        "*" | "×" => (Operator::Mul, 5),
        "/" => (Operator::Div, 5),
        _ => (Operator::Rem, 5),
    }
}
