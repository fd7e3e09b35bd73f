//! What a rule says when it blocks and its author has given no reason.

use super::Checker;
use crate::base::name::Name;
use crate::base::source::Span;
use crate::dops::code::{Arm, Code, Lambda, Op, Origin, Pat, Pattern, Reason, Variable};
use crate::dops::types::{Type, Types};
use crate::dops::value::Value;

impl Checker<'_> {
    /// "rule `Pos` needs `0 < n`, but `n` is `-3`".
    pub(super) fn unmet(&self, label: &Name, condition: Span, code: &Code) -> Reason {
        let terms = vec![verbatim(label), verbatim(&self.spec.quote(condition))];
        Reason::new("rule {} needs {}", terms).with_values(&self.spec.types, ", but ", read_by(code.clone()))
    }

    /// "rule `Same` needs `n`, but got `2`, where `n` is `3`". `given` is the code and the text of what
    /// the value was computed from.
    pub(super) fn unmatched(
        &self,
        label: &Name,
        (pattern, written): (&Pattern, Span),
        (subject, ty): (&Code, Type),
        (given, source): (&Code, Span),
    ) -> Reason {
        let (types, quote) = (&self.spec.types, |span| verbatim(&self.spec.quote(span)));
        let reads = |subject: Code| read_by(Op::Case(subject, vec![Arm::new(pattern.clone(), unit())]).into());
        if types.holds_injection(ty) {
            Reason::new(
                "rule {} needs {} to give {}, but it does not",
                vec![verbatim(label), quote(source), quote(written)],
            )
            .with_values(types, " when ", reads(given.clone()))
        } else {
            Reason::new("rule {} needs {}, but got {}", vec![verbatim(label), quote(written), (subject.clone(), ty)])
                .with_values(types, ", where ", reads(unit()))
        }
    }
}

/// For when several rules were left, and the output of their premise suits none.
pub(super) fn no_rule_goes_on(types: &Types, constructor: &Name, output: &Variable) -> Reason {
    if types.holds_injection(output.ty) {
        return Reason::new("no rule for {} goes on from what its premise gives", vec![verbatim(constructor)]);
    }
    Reason::new("no rule for {} goes on after its premise gives {}", vec![verbatim(constructor), value_of(output)])
}

impl Reason {
    fn new(template: &str, terms: Vec<(Code, Type)>) -> Reason {
        Reason { template: template.into(), terms }
    }

    /// An injection is left out: `in(0, …)` would read as the paper's action for blocking.
    fn with_values(mut self, types: &Types, opening: &str, variables: Vec<Variable>) -> Reason {
        let is_telling =
            |variable: &&Variable| !types.holds_injection(variable.ty) && !types.holds_function(variable.ty);
        for (index, variable) in variables.iter().filter(is_telling).enumerate() {
            self.template += if index == 0 { opening } else { " and " };
            self.template += "{} is {}";
            self.terms.extend([verbatim(&variable.name), value_of(variable)]);
        }
        self
    }
}

/// The variables that code takes from its rule.
fn read_by(code: Code) -> Vec<Variable> {
    Lambda::new(Pat::Any.into(), code, Origin::Unwritten).captures.clone()
}

fn value_of(variable: &Variable) -> (Code, Type) {
    (Op::Variable(variable.clone()).into(), variable.ty)
}

fn unit() -> Code {
    Op::Constant(Value::UNIT).into()
}

/// Text for a reason to quote.
fn verbatim(text: &str) -> (Code, Type) {
    (Op::Constant(Value::meta(text)).into(), Type::UNIT)
}
