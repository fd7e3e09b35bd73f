//! OCaml's `printf` and `sprintf`, whose types depend on the format that they are given.

use super::builder::{Builder, curried};
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::Span;
use crate::ml::primitives::conversions;
use crate::ml::syntax::Notation;
use crate::ml::syntax::literals::spelt;
use crate::ml::term::{Def, Kind, Literal, Pattern, PatternKind, Term};

pub(super) const FORMATTERS: [&str; 2] = ["Printf.printf", "Printf.sprintf"];

pub(super) fn is_formatter(name: &str, notation: Notation) -> bool {
    notation == Notation::Ocaml && FORMATTERS.contains(&name)
}

impl Builder<'_> {
    /// `printf "%d %s"` is a library function of that name, which stands for `λ(x : int) (y : string). …`.
    pub(super) fn formatter(&mut self, name: &str, format: &Term, span: Span) -> Result<Term, Error> {
        let Kind::Lit(literal @ Literal::Str(text)) = format.kind() else {
            return Err(
                Error::syntax(format!("stepl's `{name}` needs its format written out, as a string")).at(format.span())
            );
        };
        let types = conversions(text).map_err(|fault| Error::syntax(fault).at(format.span()))?;
        let parameter = |(index, ty): (usize, &&str)| {
            let variable = Pattern::at(PatternKind::Var(Name::new(&format!("x{}", index + 1))), span);
            Pattern::at(PatternKind::Annot(variable, self.standard_type(ty, span)), span)
        };
        let parameters: Vec<Pattern> = types.iter().enumerate().map(parameter).collect();
        let arguments = (0..types.len() as u32).rev().map(|index| Term::at(Kind::Var(index), span)).collect();
        let call = self.built_in(&format!("Stepl.{name}"), vec![format.clone(), Term::tuple(arguments)], span)?;
        if parameters.is_empty() {
            return Ok(call);
        }
        let name = Name::new(&format!("{name} {}", spelt(literal, self.notation, usize::MAX).0));
        Ok(Term::at(Kind::Def(Def::built_in(name, curried(parameters, call, span))), span))
    }
}
