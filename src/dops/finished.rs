//! The derivation of a final configuration, which has one node and takes no step.

use crate::base::watch::Halt;
use crate::derivation::{Action, Judgments, Rules, Seen};
use crate::doc::{Doc, Role};
use crate::language::Expr;
use crate::ml::syntax::Printer;

pub(super) struct Finished {
    pub result: Expr,
}

impl Rules for Finished {
    type Goal = Expr;
    type Output = Expr;
    type Resume = std::convert::Infallible;
    type Fault = std::convert::Infallible;

    fn start(&mut self, _configuration: &Expr) -> Result<Action<Finished>, Halt> {
        Ok(Action::Finish(self.result.clone()))
    }

    fn resume(&mut self, never: Self::Resume, _output: Expr) -> Result<Action<Finished>, Halt> {
        match never {}
    }
}

impl Judgments for Finished {
    fn rule(&self, _node: &Seen<'_, Finished>) -> String {
        super::proof::FINAL.into()
    }

    fn judgment(&self, configuration: &Expr, _output: Option<&Expr>, printer: &mut Printer) -> Doc {
        configuration.show(printer).with(Role::Plain, " ").with(Role::Keyword, "final")
    }

    fn output(&self, _configuration: &Expr, result: &Expr, printer: &mut Printer) -> Doc {
        result.show(printer)
    }

    fn explain(&self, never: &Self::Fault, _printer: &mut Printer) -> Doc {
        match *never {}
    }
}
