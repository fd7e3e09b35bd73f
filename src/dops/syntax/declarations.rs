//! From pest's tree to declarations.

use super::ast::{
    Claim, Clause, Core, Definition, File, Function, Inference, Judgment, Notated, Notation, PaperRule, Premise,
    PremiseKind, Reason, Side, TypeDeclaration, Word,
};
use super::terms::{arm, arms, term, ty};
use super::{Node, Parts, Rule};
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::Span;

const MAX_PRECEDENCE: u16 = 999;

pub(super) fn file(node: Node) -> Result<File, Error> {
    let mut file = File::default();
    for declaration in node.parts() {
        let declaration = declaration.parts().part();
        let rule = declaration.rule();
        let mut parts = declaration.parts();
        let keyword = parts.part();
        match rule {
            Rule::data => {
                for data in parts.all(Rule::data_type) {
                    file.types.push(data_type(data.parts(), keyword.rule() == Rule::sort)?);
                }
            }
            Rule::alias => file.types.push(TypeDeclaration::Alias(parts.part().word(), ty(parts.after_token())?)),
            Rule::value => {
                let (name, annotation) = (parts.part().word(), parts.after(Rule::colon).map(ty).transpose()?);
                file.definitions.push(Definition::Value(name, annotation, term(parts.after_token())?));
            }
            Rule::recursion => {
                let functions = parts.all(Rule::function).map(|node| function(node.parts()));
                file.definitions.push(Definition::Recursion(functions.collect::<Result<_, _>>()?));
            }
            Rule::paper_rule => file.paper_rules.push(PaperRule {
                constructor: parts.part().word(),
                ty: ty(parts.after_token())?,
                body: term(parts.after_token())?,
            }),
            Rule::inference => file.inferences.push(inference(parts.part().word(), &parts.collect::<Vec<_>>())?),
            Rule::judgment => file.judgments.push(judgment(&keyword, parts)?),
            Rule::notation => {
                for line in parts {
                    if line.as_str().split_whitespace().next() == Some("names") && !line.as_str().contains('=') {
                        file.unreserved.extend(line.read_as(Rule::names_line)?.map(|word| word.word().name));
                    } else {
                        file.notations.push(notation(&line)?);
                    }
                }
            }
            _ => file.cores.push(core(&keyword, parts)?),
        }
    }
    Ok(file)
}

fn data_type(mut parts: Parts, is_sort: bool) -> Result<TypeDeclaration, Error> {
    let constructor = |node: Node| {
        let mut parts = node.parts();
        Ok((parts.part().word(), parts.after(Rule::of).map(ty).transpose()?))
    };
    let name = parts.part().word();
    let map = parts.0.pop_back_if(|last| last.rule() == Rule::map_word).map(|word| word.span());
    let constructors = parts.all(Rule::constructor).map(constructor).collect::<Result<_, Error>>()?;
    Ok(TypeDeclaration::Data { name, is_sort, constructors, map })
}

fn function(mut parts: Parts) -> Result<Function, Error> {
    Ok(Function { name: parts.part().word(), ty: ty(parts.after_token())?, arms: arms(parts.after_token())? })
}

fn inference(label: Word, lines: &[Node]) -> Result<Inference, Error> {
    let is_bar = |line: &Node| line.as_str().trim_end().chars().all(|sign| matches!(sign, '-' | '─' | '−' | '–' | '—'));
    let fault = |problem: &str, span| {
        Error::syntax(format!("rule `{}` {problem}", label.name))
            .at(span)
            .hint("write the premises one to a line, then a bar `---`, then the conclusion")
    };
    let (premises, rest) = match lines.iter().position(is_bar) {
        Some(bar) => (&lines[..bar], &lines[bar + 1..]),
        None if lines.len() > 1 => return Err(fault("has several lines but no bar", lines[1].span())),
        None => (&lines[..0], lines),
    };
    let premises = premises.iter().map(premise).collect::<Result<_, _>>()?;
    let conclusion = match rest {
        [] => return Err(fault("has no conclusion", label.span)),
        [line] => claim(&mut line.read_as(Rule::conclusion_line)?.part().parts())?,
        [_, extra, ..] => return Err(fault("has more than one line under its bar", extra.span())),
    };
    Ok(Inference { label, premises, conclusion })
}

fn premise(line: &Node) -> Result<Premise, Error> {
    let mut whole = line.read_as(Rule::premise_line)?;
    let node = whole.part();
    let (rule, span) = (node.rule(), node.span());
    let mut parts = node.parts();
    let kind = match rule {
        Rule::condition => PremiseKind::If(term(parts.after_token())?),
        Rule::binding => PremiseKind::Let(term(parts.after_token())?, term(parts.after_token())?),
        _ => PremiseKind::Claim(claim(&mut parts)?),
    };
    Ok(Premise { kind, span, reason: whole.after(Rule::else_word).map(|string| reason(&string)).transpose()? })
}

fn claim(parts: &mut Parts) -> Result<Claim, Error> {
    let judgment = parts.part_if(Rule::judgment_name).map(|prefix| prefix.parts().part().word());
    let (left, arrow, right) = (parts.part().pair(term)?, parts.part(), parts.part().pair(term)?);
    Ok(Claim { judgment, left, is_step: arrow.rule() == Rule::steps, right })
}

fn unquoted(string: &Node) -> Word {
    let (text, span) = (string.as_str(), string.span());
    let quote = text.ceil_char_boundary(1);
    Word {
        name: Name::new(&text[quote..text.len() - quote]),
        span: Span::new(span.start() + quote, span.end() - quote),
    }
}

/// A string in which each `{m}` quotes a term.
fn reason(string: &Node) -> Result<Reason, Error> {
    let Word { name: text, span } = unquoted(string);
    let mut reason = Reason { template: String::new(), terms: Vec::new() };
    let mut open = Vec::new();
    for (at, character) in text.char_indices() {
        let at = span.start() + at;
        match (character, open.as_slice()) {
            ('{', _) => open.push(at),
            (_, []) => reason.template.push(character),
            ('}', &[start]) => {
                reason.terms.push(term(string.text.parse(Rule::lone_term, Span::new(start + 1, at))?.parts().part())?);
                reason.template.push_str("{}");
                open.clear();
            }
            ('}', _) => drop(open.pop()),
            _ => {}
        }
    }
    match open.first() {
        Some(&at) => Err(Error::syntax("this `{` is never closed").at(Span::new(at, at + 1))),
        None => Ok(reason),
    }
}

fn first_line<'a>(keyword: &Node, lines: &mut Parts<'a>, example: &str) -> Result<Node<'a>, Error> {
    let empty = || Error::syntax(format!("nothing follows `{}`", keyword.as_str())).at(keyword.span());
    lines.next().ok_or_else(|| empty().hint(format!("for example: `{example}`")))
}

fn judgment(keyword: &Node, mut lines: Parts) -> Result<Judgment, Error> {
    let signature = first_line(keyword, &mut lines, "judgment eval : Exp, Env => Value")?;
    let mut parts = signature.read_as(Rule::signature_line)?;
    Ok(Judgment {
        name: parts.part().word(),
        left: parts.after_token().pair(ty)?,
        is_step: parts.part().rule() == Rule::steps,
        right: parts.part().pair(ty)?,
        clauses: lines.map(|line| Ok((clause(&line)?, line.span()))).collect::<Result<_, Error>>()?,
    })
}

fn clause(line: &Node) -> Result<Clause, Error> {
    let node = line.read_as(Rule::clause_line)?.part();
    let rule = node.rule();
    let mut parts = node.parts();
    Ok(match rule {
        Rule::default => Clause::Default(term(parts.after_token())?),
        Rule::initial => {
            Clause::Initial(term(parts.after_token())?, ty(parts.after_token())?, parts.after_token().pair(term)?)
        }
        _ => Clause::Final {
            patterns: parts.after_token().pair(term)?,
            result: parts.after(Rule::yields).map(term).transpose()?,
            condition: parts.after(Rule::if_word).map(term).transpose()?,
        },
    })
}

fn notation(line: &Node) -> Result<Notation, Error> {
    let mut parts = line.read_as(Rule::notation_line)?;
    let is_claim = parts.0.iter().any(|part| matches!(part.rule(), Rule::yields | Rule::steps));
    Ok(Notation {
        subject: if is_claim { Notated::Judgment(claim(&mut parts)?) } else { notated_pattern(&mut parts)? },
        template: unquoted(&parts.after_token()),
        precedence: parts.next().map(precedence).transpose()?,
    })
}

fn notated_pattern(parts: &mut Parts) -> Result<Notated, Error> {
    let (named, patterns) = (parts.part_if(Rule::judgment_name), parts.part().pair(term)?);
    if named.is_some() || patterns.second.is_some() {
        let error = Error::syntax("a judgment's notation needs its arrow and its output").at(patterns.span());
        return Err(error.hint("for example: `e, env => v = \"env ⊢ e ⇓ v\"`"));
    }
    Ok(Notated::Pattern(patterns.first))
}

fn precedence(node: Node) -> Result<(Side, u16), Error> {
    let mut parts = node.parts();
    let side = match (parts.part_if(Rule::left), parts.part_if(Rule::right)) {
        (Some(_), _) => Side::Left,
        (_, Some(_)) => Side::Right,
        _ => Side::Neither,
    };
    let number = parts.part();
    let level = number.as_str().parse().ok().filter(|&level| level <= MAX_PRECEDENCE);
    let too_high = || Error::syntax(format!("a precedence is a number from 0 to {MAX_PRECEDENCE}")).at(number.span());
    Ok((side, level.ok_or_else(too_high)?))
}

fn core(keyword: &Node, mut lines: Parts) -> Result<Core, Error> {
    let head = first_line(keyword, &mut lines, "core Exp")?;
    let targets = head.text.parse(Rule::core_head_line, head.span())?.pair(ty)?;
    let arms = lines.map(|line| arm(line.read_as(Rule::core_line)?.part())).collect::<Result<_, _>>()?;
    Ok(Core { targets, arms })
}
