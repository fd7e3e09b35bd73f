//! Input that is no term of a sort, such as an expected output or a call of one of the spec's
//! functions. It is its own result.

use crate::base::budget::Budget;
use crate::base::watch::Halt;
use crate::derivation::{self, Action, Judgments, Rules, Seen, Tree};
use crate::doc::{Doc, Role};
use crate::strategy::{CallEvent, Caller, Ending, Expr, Program, Run, Style, Watched};
use crate::syntax::Printer;
use crate::term::Store;

#[derive(Clone)]
pub(super) struct Constant(pub Expr);

impl Program for Constant {
    fn subject(&self) -> Expr {
        self.0.clone()
    }

    fn run(&self, store: Store, _budget: Budget, _parts: Option<usize>) -> Run {
        Run::new(Ending::Value(self.0.clone()), 0, store)
    }

    fn derive(&self, _store: Store, _style: Style) -> Result<Box<dyn Tree>, Halt> {
        Ok(derivation::record(self.clone(), ()))
    }

    fn watch(&self, store: Store) -> Result<Watched, Halt> {
        Ok(Watched::Calls(Box::new((self.clone(), store))))
    }
}

impl Caller for (Constant, Store) {
    fn run(self: Box<Self>, budget: Budget, parts: Option<usize>, _most: usize) -> (Run, Vec<CallEvent>) {
        (self.0.run(self.1, budget, parts), Vec::new())
    }
}

impl Rules for Constant {
    type Goal = ();
    type Output = ();
    type Resume = ();
    type Fault = ();

    fn start(&mut self, (): &()) -> Result<Action<Constant>, Halt> {
        Ok(Action::Finish(()))
    }

    fn resume(&mut self, (): (), (): ()) -> Result<Action<Constant>, Halt> {
        self.start(&())
    }
}

impl Judgments for Constant {
    fn rule(&self, _node: &Seen<'_, Constant>) -> String {
        "Val".into()
    }

    fn judgment(&self, (): &(), _output: Option<&()>, printer: &mut Printer) -> Doc {
        self.0.show(printer).with(Role::Keyword, " val")
    }

    fn output(&self, (): &(), (): &(), printer: &mut Printer) -> Doc {
        self.0.show(printer)
    }

    fn explain(&self, (): &(), _printer: &mut Printer) -> Doc {
        Doc::new()
    }
}
