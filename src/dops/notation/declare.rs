//! Checks the lines of `notation` blocks.

use rustc_hash::FxHashMap;

use super::{CLOSED, Form, Hole, Item, JudgmentForm, Notations, Template};
use crate::base::deep::grow;
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::Span;
use crate::doc::to_ascii;
use crate::dops::check::Checker;
use crate::dops::code::{Pat, Pattern, Variable};
use crate::dops::spec::{Judgment, Spec};
use crate::dops::syntax::ast::{self, Claim, Notated, Side, Term, Word};
use crate::dops::syntax::is_letter;
use crate::dops::types::Type;

/// The notations, and warnings about them.
pub(in crate::dops) fn declare(
    spec: &Spec,
    lines: &[ast::Notation],
    unreserved: &[Name],
) -> Result<(Notations, Vec<String>), Error> {
    let judgments = spec.judgments.iter().map(|judgment| standard(spec, judgment)).collect();
    let unreserved = unreserved.iter().cloned().collect();
    let mut notations = Notations { judgments, unreserved, is_declared: !lines.is_empty(), ..Notations::default() };
    let mut placed = Vec::new();
    for line in lines {
        let mut checker = Checker::new(spec, "this notation".into());
        match &line.subject {
            Notated::Pattern(term) => {
                let (ty, form) = form(&mut checker, term, &line.template)?;
                notations.reserve(&form.template);
                let forms = notations.forms.entry(ty).or_default();
                placed.push((line, ty, forms.len()));
                forms.push(form);
            }
            Notated::Judgment(claim) => {
                let index = checker.judgment(claim, None, None)?;
                if notations.judgments[index].is_declared || line.precedence.is_some() {
                    return Err(checker.fault("a judgment has one notation, and no precedence", line.template.span));
                }
                let form = judgment_form(&mut checker, &spec.judgments[index], claim, &line.template)?;
                notations.reserve(&form.template);
                notations.judgments[index] = form;
            }
        }
    }
    placed.iter().try_for_each(|&(line, ty, index)| notations.rank(line, ty, index))?;
    let warnings = namesakes(spec, &notations, &placed);
    Ok((notations, warnings))
}

/// Warns of each form whose text an earlier one of its type has, since it can be printed but never read.
fn namesakes(spec: &Spec, notations: &Notations, placed: &[(&ast::Notation, Type, usize)]) -> Vec<String> {
    let subject = |line: &ast::Notation| match &line.subject {
        Notated::Pattern(term) => spec.quote(term.span),
        Notated::Judgment(claim) => spec.quote(claim.left.span()),
    };
    let mut first_with = FxHashMap::default();
    let warning = |&(line, ty, index): &(&'_ ast::Notation, Type, usize)| {
        let text = notations.forms(ty)[index].template.items.iter().filter_map(|item| match item {
            Item::Token(token) => Some(Ok(to_ascii(token))),
            Item::Hole(_, hole) => Some(Err(hole.ty)),
            Item::Space => None,
        });
        let (later, text) = (subject(line), text.collect::<Vec<_>>());
        let (first, earlier) = first_with.entry((ty, text)).or_insert((index, later.clone()));
        (*first != index).then(|| {
            let (file, number) = (&spec.source.name, spec.source.line_of(line.template.span.start()));
            let text = &line.template.name;
            format!("{file}:{number}: `{later}` has the same text as `{earlier}`, so `{text}` cannot tell them apart; give each a sign of its own")
        })
    };
    placed.iter().filter_map(warning).collect()
}

fn form(checker: &mut Checker, term: &Term, written: &Word) -> Result<(Type, Form), Error> {
    let Some((constructor, _)) = checker.head(term)? else {
        return Err(checker.fault("the pattern must start with a constructor", term.span));
    };
    let pattern = checker.pattern(term, constructor.owner)?;
    let template = checked_template(checker, &[&pattern], written, term.span)?;
    if template.holes == 1 && matches!(template.items[..], [Item::Hole(_, hole)] if hole.ty == constructor.owner) {
        return Err(checker.fault("the text would be the same as that of its part", written.span));
    }
    Ok((constructor.owner, Form { pattern, template, level: CLOSED }))
}

fn judgment_form(
    checker: &mut Checker,
    judgment: &Judgment,
    claim: &Claim,
    written: &Word,
) -> Result<JudgmentForm, Error> {
    let term = checker.parameter(&claim.left.first, judgment.sort)?;
    let input = match &claim.left.second {
        Some(input) => checker.parameter(input, judgment.input)?,
        None if judgment.input == Type::UNIT => Pat::Tuple(Vec::new()).into(),
        None => return Err(checker.lacks_input(judgment, claim.left.span())),
    };
    let known = checker.variables().len();
    let output = checker.parameter(&claim.right.joined(), judgment.output)?;
    let template =
        checked_template(checker, &[&term, &input, &output], written, claim.left.span().to(claim.right.span()))?;
    Ok(JudgmentForm::new([term, input, output], template, known, true))
}

/// `term, input ⇒ output`, or with `⟶` for a step.
fn standard(spec: &Spec, judgment: &Judgment) -> JudgmentForm {
    let mut variables = Vec::new();
    let mut bind = |name: &str, ty| {
        variables.push(Variable { slot: variables.len(), name: Name::new(name), ty });
        Pattern::from(Pat::Bind(variables[variables.len() - 1].clone()))
    };
    let term = bind("a", judgment.sort);
    let (input, left, known) = match judgment.input {
        Type::UNIT => (Pat::Tuple(Vec::new()).into(), "a", 1),
        input => (bind("b", input), "a, b", 2),
    };
    let (output, right) = match *spec.types.fields(judgment.output) {
        [term, input] if judgment.is_step => (Pat::Tuple(vec![bind("c", term), bind("d", input)]).into(), "c, d"),
        _ => (bind("c", judgment.output), "c"),
    };
    let text = format!("{left} {} {right}", if judgment.is_step { "⟶" } else { "⇒" });
    JudgmentForm::new([term, input, output], template(&text, &variables), known, false)
}

impl JudgmentForm {
    /// The first `known` holes are for the term and the input.
    fn new(patterns: [Pattern; 3], template: Template, known: usize, is_declared: bool) -> JudgmentForm {
        let items = &template.items;
        let last =
            items.iter().rposition(|item| matches!(item, Item::Hole(slot, _) if *slot < known)).map_or(0, |at| at + 1);
        let closers = items[last..].iter().take_while(|item| matches!(item, Item::Token(_))).count();
        JudgmentForm { patterns, question: last + closers, template, is_declared }
    }
}

/// A template that shows every part of the patterns once, so that they can be read back from it.
fn checked_template(checker: &Checker, patterns: &[&Pattern], written: &Word, span: Span) -> Result<Template, Error> {
    if patterns.iter().any(|pattern| has_wildcard(pattern)) {
        return Err(checker.fault("`_` hides a part, which could not be read back", span));
    }
    let variables = checker.variables();
    let template = template(&written.name, &variables);
    for variable in &variables {
        if template.items.iter().filter(|item| matches!(item, Item::Hole(slot, _) if *slot == variable.slot)).count()
            != 1
        {
            let problem = format!("`{}` must occur exactly once in the text, as a word of its own", variable.name);
            return Err(checker.fault(problem, written.span));
        }
    }
    if template.items.is_empty() {
        return Err(checker.fault("the text is empty", written.span));
    }
    Ok(template)
}

fn has_wildcard(pattern: &Pat) -> bool {
    grow(|| match pattern {
        Pat::Any => true,
        Pat::Tuple(parts) => parts.iter().any(|part| has_wildcard(part)),
        Pat::Tag(_, data) => has_wildcard(data),
        Pat::Bind(_) | Pat::Same(_) | Pat::Literal(_) => false,
    })
}

/// A word is a hole if it is one of the variables. A token is any other word, a run of signs, or
/// one bracket or separator.
fn template(text: &str, variables: &[Variable]) -> Template {
    let is_sign = |c: char| !is_letter(c) && !c.is_whitespace() && !"()[]{}⟨⟩,;λ".contains(c);
    let (mut items, mut rest) = (Vec::new(), text.trim());
    while let Some(first) = rest.chars().next() {
        let kinds: [&dyn Fn(char) -> bool; 3] = [&is_letter, &char::is_whitespace, &is_sign];
        let run = kinds.iter().find(|kind| kind(first)).map(|kind| rest.len() - rest.trim_start_matches(kind).len());
        let (token, after) = rest.split_at(run.unwrap_or(first.len_utf8()));
        let is_argument = matches!(items[..], [.., Item::Hole(..), Item::Space]);
        items.push(match variables.iter().find(|variable| *variable.name == *token) {
            Some(variable) => Item::Hole(variable.slot, Hole { is_argument, ..Hole::any(variable.ty) }),
            None if first.is_whitespace() => Item::Space,
            None => Item::Token(Name::new(token)),
        });
        rest = after;
    }
    Template { items, holes: variables.len() }
}

impl Notations {
    fn reserve(&mut self, template: &Template) {
        for item in &template.items {
            if let Item::Token(word) = item
                && word.starts_with(is_letter)
            {
                self.keywords.insert(word.clone());
            }
        }
    }

    /// Gives a form its level, and the holes at its edges theirs.
    fn rank(&mut self, line: &ast::Notation, ty: Type, index: usize) -> Result<(), Error> {
        let form = &self.forms(ty)[index];
        let nests_at = |edge: fn(&[Item]) -> Option<&Item>| {
            edge(&form.template.items)
                .and_then(Item::hole)
                .is_some_and(|hole| self.along_edge(hole.ty, edge).contains(&ty))
        };
        let (side, level) = match line.precedence {
            _ if form.is_invisible() => return Ok(()),
            Some(precedence) => precedence,
            None if nests_at(<[Item]>::first) => {
                let error = Error::syntax("this notation is ambiguous without a precedence").at(line.template.span);
                return Err(error.hint("add `left 6`, `right 6` or just `6` after it; a higher number binds tighter"));
            }
            None if nests_at(<[Item]>::last) => (Side::Right, 0),
            None => return Ok(()),
        };
        let form = &mut self.forms.entry(ty).or_default()[index];
        form.level = level;
        let last = form.template.items.len() - 1;
        let is_prefix = form.is_prefix();
        for (at, groups) in [(0, side == Side::Left), (last, side == Side::Right || is_prefix)] {
            if let Item::Hole(_, hole) = &mut form.template.items[at] {
                hole.least = level + u16::from(!groups);
            }
        }
        Ok(())
    }
}
