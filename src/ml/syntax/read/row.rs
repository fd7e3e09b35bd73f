//! Folds a flat row of operands and operators into a term, with an explicit stack. It serves `ml`,
//! `ocaml` and `sml`.

use super::arms::ArmHead;
use super::builder::{Builder, Outer, binder, curried, label, respanned};
use super::mistakes;
use super::tree::Node;
use crate::base::error::Error;
use crate::base::name::Labels;
use crate::base::source::Span;
use crate::base::watch;
use crate::ml::syntax::Notation;
use crate::ml::syntax::grammar::Rule;
use crate::ml::syntax::precedence::{Fixity, Level};
use crate::ml::term::{Arm, Associates, Control, Kind, Pattern, Term, Unary};

/// A form that lacks only its last part.
enum Frame<'t> {
    Infix(Fixity, Node<'t>, Term),
    Tuple(Vec<Term>),
    Apply(Term),
    Negate(Node<'t>),
    Unary(Unary),
    Then(Term),
    Else(Term, Term),
    /// SML's `while e do` and `raise`.
    While(Term),
    Raise,
    Lambda(Vec<Pattern>, Outer),
    Let(Pattern, Term, Outer),
    Rec(Pattern, Outer),
    Capture(Control, Pattern, Outer),
    Arms(Match, Vec<Arm>, ArmHead),
}

/// What has arms.
enum Match {
    Case(Term),
    Try(Term),
    Function(Outer),
}

impl Frame<'_> {
    /// How tightly it holds its last part; `None` if that part reaches as far right as it can.
    fn fixity(&self) -> Option<Fixity> {
        let level = match self {
            Frame::Infix(fixity, ..) => return Some(*fixity),
            Frame::Tuple(_) => Level::Tuple,
            Frame::Negate(_) => Level::Negation,
            Frame::Apply(_) | Frame::Unary(_) => Level::Application,
            Frame::Then(_) | Frame::Else(..) | Frame::While(_) | Frame::Raise => return None,
            Frame::Lambda(..) | Frame::Let(..) | Frame::Rec(..) | Frame::Capture(..) | Frame::Arms(..) => return None,
        };
        Some(Fixity { level, associates: Associates::Left })
    }

    fn holds_tighter_than(&self, level: Level) -> bool {
        self.fixity().is_some_and(|held| held.level > level)
    }
}

struct Row<'b, 'a, 't> {
    builder: &'b mut Builder<'a>,
    /// Each with the place where it starts.
    frames: Vec<(Frame<'t>, Span)>,
    /// In a list of `ocaml`, the elements that are whole.
    elements: Option<Vec<Term>>,
}

impl Builder<'_> {
    pub(super) fn row<'t>(&mut self, pieces: impl Iterator<Item = Node<'t>>) -> Result<Term, Error> {
        Row { builder: self, frames: Vec::new(), elements: None }.fold(pieces)
    }

    /// The parts of a row between those `;`s that no body takes.
    pub(super) fn elements(&mut self, row: Node) -> Result<Vec<Term>, Error> {
        let mut folder = Row { builder: self, frames: Vec::new(), elements: Some(Vec::new()) };
        let last = folder.fold(row.children())?;
        Ok(folder.elements.into_iter().flatten().chain([last]).collect())
    }
}

impl<'t> Row<'_, '_, 't> {
    fn fold(&mut self, pieces: impl Iterator<Item = Node<'t>>) -> Result<Term, Error> {
        let (mut operand, mut last) = (None, Span::default());
        for piece in pieces {
            watch::poll()?;
            last = piece.span();
            operand = match operand {
                Some(left) => self.after_operand(left, piece)?,
                None => self.start_operand(piece)?,
            };
        }
        // Only the builder knows which of SML's names are infix.
        let operand = operand.ok_or_else(|| Error::syntax("expected an expression after this operator").at(last))?;
        self.reduce(operand, |_| true)
    }

    /// Takes a piece that follows a whole operand. Gives the operand that is then whole, if one is.
    fn after_operand(&mut self, left: Term, piece: Node<'t>) -> Result<Option<Term>, Error> {
        let span = left.span().to(piece.span());
        if let Some(fixity) = self.builder.fixity(piece) {
            return self.infix(left, fixity, piece).map(|()| None);
        }
        match piece.rule() {
            Rule::arm => {
                let body = self.reduce(left, |frame| !matches!(frame, Frame::Arms(..)))?;
                let Some((Frame::Arms(form, mut arms, head), start)) = self.frames.pop() else {
                    return Err(Error::syntax("this arm belongs to no `case` or `try`").at(piece.span()));
                };
                arms.push(self.builder.finish_arm(head, body));
                self.frames.push((Frame::Arms(form, arms, self.builder.arm_head(piece)?), start));
            }
            Rule::handler => {
                let body = self.reduce(left, |frame| frame.holds_tighter_than(Level::Sequence))?;
                let start = body.span();
                self.frames.push((Frame::Arms(Match::Try(body), Vec::new(), self.builder.arm_head(piece)?), start));
            }
            Rule::otherwise => {
                let branch = self.reduce(left, |frame| !matches!(frame, Frame::Then(_)))?;
                let Some((Frame::Then(test), start)) = self.frames.pop() else {
                    let error = Error::syntax("this `else` belongs to no `if`").at(piece.span());
                    return Err(error.hint("a branch of an `if` stops at `;`, so put a sequence in brackets"));
                };
                self.frames.push((Frame::Else(test, branch), start));
            }
            Rule::tuple_comma => {
                let field = self.reduce(left, |frame| frame.holds_tighter_than(Level::Tuple))?;
                match self.frames.last_mut() {
                    Some((Frame::Tuple(fields), _)) => fields.push(field),
                    _ => self.frames.push((Frame::Tuple(vec![field.clone()]), field.span())),
                }
            }
            Rule::annotation => {
                let typed = self.reduce(left, |frame| frame.holds_tighter_than(Level::And))?;
                let span = typed.span().to(piece.span());
                return Ok(Some(Term::at(Kind::Annot(typed, self.builder.ty(piece.parts::<1>()[0])?), span)));
            }
            Rule::field => return self.builder.field(left, &piece.text()[1..], span).map(Some),
            Rule::index => {
                let index = self.builder.expression(piece.parts::<1>()[0])?;
                return self.builder.built_in("String.get", vec![left, index], span).map(Some);
            }
            Rule::k_end => {
                let body = self.reduce(left, |frame| !matches!(frame, Frame::Let(..)))?;
                let unopened = || Error::syntax("this `end` closes no `let`").at(piece.span());
                let (frame, start) = self.frames.pop().ok_or_else(unopened)?;
                return Ok(Some(respanned(self.complete(frame, start, body)?, start.to(piece.span()))));
            }
            _ => {
                let function = self.reduce(left, |frame| frame.holds_tighter_than(Level::Negation))?;
                let start = function.span();
                self.frames.push((Frame::Apply(function), start));
                return self.start_operand(piece);
            }
        }
        Ok(None)
    }

    /// Takes a piece where an operand must start, and gives it if it is the whole operand.
    fn start_operand(&mut self, piece: Node<'t>) -> Result<Option<Term>, Error> {
        let builder = &mut *self.builder;
        let is_argument = matches!(self.frames.last(), Some((Frame::Apply(_) | Frame::Unary(_), _)));
        let frame = match piece.rule() {
            _ if builder.fixity(piece).is_some() => return Err(mistakes::lone_infix(piece.text(), piece.span())),
            Rule::minus => Frame::Negate(piece),
            Rule::bang => Frame::Unary(Unary::Deref),
            Rule::prefix if is_argument => {
                return Err(mistakes::not_a_value(piece.text(), piece.span(), builder.notation));
            }
            Rule::prefix => Frame::Unary(prefix(piece.text())),
            Rule::k_raise => Frame::Raise,
            rule @ (Rule::lambda_head | Rule::function_head)
                if rule == Rule::lambda_head || is_plain_fn(piece, builder)? =>
            {
                let parameters = builder.parameters(piece)?;
                let outer = builder.enter(&parameters);
                Frame::Lambda(parameters, outer)
            }
            Rule::let_head => {
                let (pattern, bound) = builder.local_bindings(piece)?;
                let outer = builder.enter([&pattern]);
                Frame::Let(pattern, bound, outer)
            }
            Rule::rec_head => {
                let [_, name] = piece.parts();
                let pattern = builder.annotated(binder(name)?, piece.find(Rule::ty))?;
                let outer = builder.enter([&pattern]);
                Frame::Rec(pattern, outer)
            }
            Rule::capture_head => {
                let pattern = binder(piece.parts::<1>()[0])?;
                let outer = builder.enter([&pattern]);
                Frame::Capture(
                    if piece.text().starts_with('l') { Control::Letcc } else { Control::Shift },
                    pattern,
                    outer,
                )
            }
            Rule::if_head => Frame::Then(builder.expression(piece.parts::<1>()[0])?),
            Rule::while_head => Frame::While(builder.expression(piece.parts::<1>()[0])?),
            Rule::case_head | Rule::try_head => {
                let form = if piece.rule() == Rule::case_head { Match::Case } else { Match::Try };
                Frame::Arms(form(builder.expression(piece.parts::<1>()[0])?), Vec::new(), builder.arm_head(piece)?)
            }

            Rule::function_head => {
                Frame::Arms(Match::Function(builder.enter_unnamed(1)), Vec::new(), builder.arm_head(piece)?)
            }
            _ => {
                let atom = builder.expression(piece)?;
                return self.reduce(atom, |frame| matches!(frame, Frame::Unary(Unary::Deref))).map(Some);
            }
        };
        if is_argument && self.builder.notation.is_dialect() && frame.fixity().is_none() {
            return Err(Error::syntax("as an argument, this needs brackets").at(piece.span()));
        }
        self.frames.push((frame, piece.span()));
        Ok(None)
    }

    fn infix(&mut self, left: Term, fixity: Fixity, sign: Node<'t>) -> Result<(), Error> {
        let (is_sequence, notation) = (fixity.level == Level::Sequence, self.builder.notation);
        if sign.text() == "<" && sign.following().starts_with(['-', '−']) && notation == Notation::Ml {
            self.builder
                .warn("`<-` is no assignment here: `a <- b` is read as `a < -b`; to update a cell, write `:=`".into());
        }
        let left = self.reduce(left, |frame| match frame.fixity() {
            Some(held) => held.goes_before(fixity),
            None => is_sequence && (notation == Notation::Sml || matches!(frame, Frame::Then(_) | Frame::Else(..))),
        })?;
        match (self.frames.last(), &mut self.elements) {
            (Some((frame, _)), _) if fixity.associates == Associates::Never && frame.fixity() == Some(fixity) => {
                let error = Error::syntax("comparisons do not chain").at(sign.span());
                return Err(error.hint("write `a < b && b < c`, or put one comparison in brackets"));
            }
            (None, Some(elements)) if is_sequence => elements.push(left),
            _ => self.frames.push((Frame::Infix(fixity, sign, left.clone()), left.span())),
        }
        Ok(())
    }

    /// Completes the innermost frames, while they are `done`.
    fn reduce(&mut self, mut last: Term, done: impl Fn(&Frame) -> bool) -> Result<Term, Error> {
        while let Some((frame, start)) = self.frames.pop_if(|(frame, _)| done(frame)) {
            last = self.complete(frame, start, last)?;
        }
        Ok(last)
    }

    fn complete(&mut self, frame: Frame, start: Span, last: Term) -> Result<Term, Error> {
        let (builder, span) = (&mut *self.builder, start.to(last.span()));
        if let Frame::Lambda(_, outer) | Frame::Let(.., outer) | Frame::Rec(_, outer) | Frame::Capture(.., outer) =
            &frame
        {
            builder.leave(*outer);
        }
        let kind = match frame {
            Frame::Infix(_, sign, left) => return builder.infix(sign, left, last),
            Frame::Tuple(mut fields) => {
                fields.push(last);
                Kind::Record(Labels::tuple(fields.len()), fields.into())
            }
            Frame::Apply(function) => return builder.apply(function, last),
            Frame::Negate(sign) => return builder.negate(sign, last),
            Frame::Unary(operator) => Kind::Unary(operator, last),
            Frame::Raise => Kind::Unary(Unary::Raise, last),
            Frame::Then(_) if builder.notation == Notation::Sml => {
                return Err(Error::syntax("this `if` has no `else`").at(start).hint("write `else ()` to do nothing"));
            }
            Frame::Then(test) => Kind::If(test, last, respanned(Term::unit(), Span::new(span.end(), span.end()))),
            Frame::Else(test, branch) => Kind::If(test, branch, last),
            Frame::While(test) => Kind::While(test, last),
            Frame::Lambda(parameters, _) => return Ok(curried(parameters, last, start)),
            Frame::Let(pattern, bound, _) => return Ok(builder.let_in(pattern, bound, last, span)),
            Frame::Rec(pattern, _) => Kind::Rec(pattern, last),
            Frame::Capture(control, pattern, _) => Kind::Capture(control, pattern, last),
            Frame::Arms(form, mut arms, head) => {
                arms.push(builder.finish_arm(head, last));
                match form {
                    Match::Case(subject) => Kind::Case(subject, builder.cases(arms, span)?),
                    Match::Try(body) => Kind::Try(body, builder.handlers(arms)?),
                    Match::Function(outer) => {
                        builder.leave(outer);
                        return builder.by_cases(1, arms, span);
                    }
                }
            }
        };
        Ok(Term::at(kind, span))
    }
}

/// Whether this is SML's `fn` with a pattern that always matches, and no later arm of its row could belong to it.
fn is_plain_fn(head: Node, builder: &mut Builder) -> Result<bool, Error> {
    let has_arms =
        |piece: &Node| matches!(piece.rule(), Rule::arm | Rule::function_head | Rule::case_head | Rule::handler);
    let is_alone = || head.later_siblings().find(has_arms).is_none_or(|next| next.rule() != Rule::arm);
    Ok(builder.notation == Notation::Sml && is_alone() && builder.is_irrefutable(head)?)
}

fn prefix(text: &str) -> Unary {
    match (text, text.split_at(1)) {
        ("ref", _) => Unary::Ref,
        ("unfold", _) => Unary::Unfold,
        ("return", _) => Unary::Return,
        ("raise", _) => Unary::Raise,
        (_, ("?", tag)) => Unary::Test(label(tag)),
        (_, ("%", tag)) => Unary::Extract(label(tag)),
        (_, (_, field)) => Unary::Project(label(field)),
    }
}
