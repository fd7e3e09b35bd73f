//! Builds the arms of a match, and warns of those that cannot be reached.

use super::builder::{Builder, Outer};
use super::reach::Covered;
use super::tree::Node;
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::Span;
use crate::base::words::clipped;
use crate::ml::syntax::Notation;
use crate::ml::syntax::grammar::Rule;
use crate::ml::term::{Arm, Arms, Constructor, Kind, Literal, Pattern, PatternKind, Term, Unary};

/// An arm that lacks its body. Its variables are in scope.
pub(super) struct ArmHead {
    pattern: Pattern,
    guard: Option<Term>,
    outer: Outer,
}

impl Builder<'_> {
    /// The pattern and guard among the children of `head`.
    pub(super) fn arm_head(&mut self, head: Node) -> Result<ArmHead, Error> {
        let pattern = head.find(Rule::pattern).expect("the grammar gives an arm a pattern");
        let none_is_constructor = !self.uses_none_as_variable(head);
        let pattern = self.with_none(none_is_constructor, |this| this.whole_pattern(pattern))?;
        let outer = self.enter([&pattern]);
        let guard = head.find(Rule::guard).map(|guard| self.expression(guard.parts::<1>()[0])).transpose()?;
        Ok(ArmHead { pattern, guard, outer })
    }

    pub(super) fn finish_arm(&mut self, ArmHead { pattern, guard, outer }: ArmHead, body: Term) -> Arm {
        self.leave(outer);
        let guarded = |guard: Term| Term::at(Kind::When(guard.clone(), body.clone()), guard.span().to(body.span()));
        Arm { pattern, body: guard.map(guarded).unwrap_or(body) }
    }

    /// The arms of a `try`.
    pub(super) fn handlers(&mut self, arms: Vec<Arm>) -> Result<Arms, Error> {
        self.check_arms(&arms)?;
        Ok(arms.into())
    }

    /// The arms of a `case`. In a dialect, a value that none of them matches raises an exception.
    pub(super) fn cases(&mut self, mut arms: Vec<Arm>, span: Span) -> Result<Arms, Error> {
        let can_miss = self.check_arms(&arms)?;
        let (name, argument) = match self.notation {
            Notation::Ocaml if can_miss => {
                let line = self.source.line_of(span.start());
                ("Match_failure", Some(Term::literal(Literal::string(format!("line {line}"))?)))
            }
            Notation::Sml if can_miss => ("Match", None),
            _ => return Ok(arms.into()),
        };
        let raised = |exception: Constructor| Term::at(Kind::Unary(Unary::Raise, exception.of(argument)), span);
        let last = |body| Arm { pattern: Pattern::implicit(PatternKind::Wild, span), body };
        arms.extend(Constructor::standard(name).map(raised).map(last));
        Ok(arms.into())
    }

    /// Warns of each arm that cannot be reached, and says whether a value can miss them all.
    fn check_arms(&mut self, arms: &[Arm]) -> Result<bool, Error> {
        let (mut covered, mut suspect) = (Covered::default(), None);
        let has_constructors = arms.iter().any(|arm| matches!(arm.pattern.bare().kind(), PatternKind::Data(..)));
        for arm in arms {
            if !covered.lets_through(Some(&arm.pattern))? {
                let why =
                    suspect.map_or("the arms before it match all that it does".into(), |name| self.why_variable(name));
                self.warn(format!("the arm {} can never be reached: {why}", self.quoted(arm.pattern.span())));
            } else if let Some(name) = arm.pattern.as_name().filter(|name| has_constructors && looks_constant(name)) {
                self.warn(self.why_variable(name));
            }
            if arm.guard().0.is_none() {
                covered.add(&arm.pattern);
                suspect = suspect.or(arm.pattern.as_name()).or(arm.pattern.names().find(|name| looks_constant(name)));
            }
        }
        Ok(self.notation.is_dialect() && covered.lets_through(None)?)
    }

    fn why_variable(&self, name: &Name) -> String {
        let advice = match (&**name, self.notation) {
            ("nil", Notation::Ml | Notation::Ocaml) => "; the empty list is `[]`",
            ("True" | "False", Notation::Ml) => "; the booleans are `true` and `false`",
            _ if looks_constant(name) => "; no type declares such a constructor",
            _ if self.knows(name) => "; a pattern binds it anew, and does not compare with it",
            _ => "",
        };
        format!("`{}` is a variable here, so it matches anything{advice}", clipped(name))
    }

    /// Whether an arm of `ml` is one of those that bound the name `None` before there were constructors:
    /// its body uses the name, in an item that shows no other sign of options.
    fn uses_none_as_variable(&self, head: Node) -> bool {
        let mentions = |node: Node, word: &str| node.descendants().any(|inner| inner.text() == word);
        if self.notation != Notation::Ml || head.rule() == Rule::function_head || !mentions(head, "None") {
            return false;
        }
        let mut is_nested = false;
        let is_in_body = |piece: &Node| {
            is_nested |= matches!(piece.rule(), Rule::case_head | Rule::try_head | Rule::function_head);
            is_nested || piece.rule() != Rule::arm
        };
        let body: Vec<Node> = head.later_siblings().take_while(is_in_body).collect();
        let is_passed_on = body.len() == 1 && body[0].text() == "None" && head.later_siblings().nth(1).is_some();
        body.iter().any(|&piece| mentions(piece, "None")) && !is_passed_on && !self.mentions_some
    }
}

fn looks_constant(name: &str) -> bool {
    name == "nil" || name.starts_with(char::is_uppercase)
}
