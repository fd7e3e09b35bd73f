//! Questions about binding: free variables, substitution and α-equivalence. All three look through
//! defined names.

use super::{Access, Argument, Call, Command, Takes};
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::Snippet;
use crate::base::watch::Halt;
use crate::doc::{Doc, Role};
use crate::language::Phrase;
use crate::ml::rules::{Blocked, Matched, Passing, matched};
use crate::ml::syntax;
use crate::ml::term::{Alpha, Has, Kind, Meaning, Term};
use crate::session::Session;
use crate::session::viewpoint::RESULT_ROOM;
use crate::view::{Answer, Body, Reply};

pub(super) const COMMANDS: &[Command] = &[
    Command {
        name: "free",
        argument: Argument::Needed("e"),
        access: Access::Shows,
        summary: "the free variables",
        example: ":free \\x. x y",
        takes: Takes::Code,
        run: |session, call| {
            let names = session.read(|reader| reader.abstractor(call.argument))?.1.free_names()?;
            Ok(Body::Names(names.iter().map(Name::to_string).collect()).into())
        },
    },
    Command {
        name: "subst",
        argument: Argument::Needed("p := u in e"),
        access: Access::Shows,
        summary: "substitute for a name or a pattern, and explain any renaming",
        example: ":subst x := y in \\y. x y",
        takes: Takes::Code,
        run: substitute,
    },
    Command {
        name: "alpha",
        argument: Argument::Needed("e ~ e"),
        access: Access::Shows,
        summary: "whether two terms differ only in the names of bound variables",
        example: ":alpha \\x. x ~ \\y. y",
        takes: Takes::Code,
        run: alpha,
    },
];

impl Session {
    /// The text before and after the first of these signs.
    pub(super) fn split(&self, text: &Snippet, signs: &[&str]) -> Option<(Snippet, Snippet)> {
        let sign = syntax::separators(text, self.state.lexis(), signs).into_iter().next()?;
        Some((text.before(sign), text.after(sign)))
    }
}

fn substitute(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    let misuse = || Error::usage("`:subst` is used as `:subst p := u in e`").hint("try `:subst x := y in \\y. x y`");
    let (pattern, rest) = session.split(call.argument, &[":="]).ok_or_else(misuse)?;
    let pattern = session.read(|reader| reader.pattern(&pattern))?;
    // `u` may have an `in` of its own, so it runs to the first one at which it is a term.
    let mut read = Err(misuse());
    for word in syntax::separators(&rest, session.state.lexis(), &["in"]).into_iter().take(64) {
        read = session.read_term(&rest.before(word)).map(|replacement| (replacement, rest.after(word)));
        if read.is_ok() {
            break;
        }
    }
    let (replacement, body) = read?;
    let names: Vec<Name> = pattern.names().cloned().collect();
    let body = session.read(|reader| reader.term_under(&body, &names))?;
    let refusal = |why: &str| Error::usage(format!("the substitution is not defined: {why}"));
    let view = session.viewpoint();
    let mut printer = view.printer(RESULT_ROOM);
    let values = match matched(&pattern, &replacement.erased()?, Passing::Name, &Default::default()) {
        Ok(Matched::Yes(values)) => values,
        Ok(Matched::Refuted) => {
            let (term, pattern) = (Phrase::quoting("{}", [&replacement]).show(&printer), printer.pattern(&pattern));
            return Err(refusal(&format!("the pattern `{}` is refuted by {}", pattern.text(), term.text()))
                .note("a literal, a tag or a list's shape in the pattern differs from the term's"));
        }
        Err(Blocked::Stuck(why)) => return Err(refusal(why.show(&printer).text())),
        Err(Blocked::Needs(_)) => {
            return Err(
                refusal("the pattern needs the shape of a part that is not a value").hint("evaluate that part first")
            );
        }
        Err(Blocked::Halt(halt)) => return Err(halt.into()),
    };
    let term = printer.term(&bind_inside_names(&body, &names)?.instantiate(&values)?);
    let explain = |(old, new): (Name, Name)| {
        let why = format!("the bound `{old}` is renamed `{new}`, since otherwise it would capture the free `{old}`");
        Doc::prose(Role::Plain, &why)
    };
    Ok(Body::Term { term, notes: printer.renamed().into_iter().map(explain).collect() }.into())
}

/// A body under `names`, with each defined name in which one of them is free opened up.
fn bind_inside_names(body: &Term, names: &[Name]) -> Result<Term, Halt> {
    let is_substituted = |free: &Name| names.contains(free);
    if !body.free_names()?.iter().any(is_substituted) {
        return Ok(body.clone());
    }
    let variables: Vec<Term> = names.iter().map(|name| Term::new(Kind::Free(name.clone()))).collect();
    let opened = body.instantiate(&variables)?.rewrite(Has::NAME, |kind| match kind {
        Kind::Def(def) if !def.is_recursive() && def.expression().free_names()?.iter().any(is_substituted) => {
            Ok(Some(def.expression()))
        }
        _ => Ok(None),
    })?;
    let bind = |body: Term, name: &Name| {
        body.shifted(1)?.abstracted(Has::FREE, &|kind| matches!(kind, Kind::Free(free) if free == name))
    };
    names.iter().try_fold(opened, bind)
}

fn alpha(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    let misuse = || Error::usage("`:alpha` needs two terms with `~` between them").hint("try `:alpha \\x. x ~ \\y. y`");
    // In `sml` a `~` may also negate, so the sides meet at the first one at which both are terms.
    let mut sides = Err(misuse());
    for sign in syntax::separators(call.argument, session.state.lexis(), &["~"]).into_iter().take(64) {
        let (left, right) = (call.argument.before(sign), call.argument.after(sign));
        sides = session.read(|reader| Ok((reader.abstractor(&left)?, reader.abstractor(&right)?)));
        if sides.is_ok() {
            break;
        }
    }
    let ((these, left), (those, right)) = sides?;
    let holds = these == those && Alpha::unfolding(Meaning::Expression).equal(&left, &right)?;
    let reason = match holds {
        true => None,
        false => Some(match left.free_names()?.symmetric_difference(&right.free_names()?).next() {
            Some(name) => format!("`{name}` is free in only one of them, and renaming never changes a free variable"),
            None => "they differ in their forms, or in which binder a variable belongs to".into(),
        }),
    };
    Ok(Body::Answer(Answer {
        holds,
        summary: Doc::of(Role::Plain, if holds { "α-equivalent" } else { "not α-equivalent" }),
        reason: reason.map(|reason| Doc::prose(Role::Plain, &reason)),
        ..Answer::default()
    })
    .into())
}
