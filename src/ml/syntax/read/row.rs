//! Folds a flat row of `ml` operands and operators into a term, with an explicit stack.

use super::builder::{Builder, Outer, applied, binder, curried, label, respanned};
use super::mistakes;
use super::tree::Node;
use crate::base::error::Error;
use crate::base::int::Int;
use crate::base::source::Span;
use crate::base::watch;
use crate::ml::syntax::grammar::Rule;
use crate::ml::syntax::precedence::{Associates, Level};
use crate::ml::term::{Arm, Arms, Binary, Kind, Literal, Pattern, Term, Unary};

/// A form that lacks only its last part.
enum Frame {
    Binary(Binary, Term),
    Cons(Term),
    Apply(Term),
    Negate,
    Unary(Unary),
    If(Term, Term),
    Lambda(Vec<Pattern>, Outer),
    Let(Pattern, Term, Outer),
    Rec(Pattern, Outer),
    Arms { form: fn(Term, Arms) -> Kind, subject: Term, earlier: Vec<Arm>, pattern: Pattern, outer: Outer },
}

impl Frame {
    /// How tightly it holds its last part; `None` if that part reaches as far right as it can.
    fn level(&self) -> Option<Level> {
        match self {
            Frame::Binary(operator, _) => Some(Level::of(*operator)),
            Frame::Cons(_) => Some(Level::Cons),
            Frame::Negate => Some(Level::Negation),
            Frame::Apply(_) | Frame::Unary(_) => Some(Level::Application),
            Frame::If(..) | Frame::Lambda(..) | Frame::Let(..) | Frame::Rec(..) | Frame::Arms { .. } => None,
        }
    }
}

struct Row<'b, 'a> {
    builder: &'b mut Builder<'a>,
    /// Each with the place where it starts.
    frames: Vec<(Frame, Span)>,
    /// Whether this is the first branch of an `if`, which stops at a `;`.
    is_branch: bool,
}

impl<'a> Builder<'a> {
    pub(super) fn row<'t>(&mut self, pieces: impl Iterator<Item = Node<'t>>) -> Result<Term, Error> {
        Row { builder: self, frames: Vec::new(), is_branch: false }.fold(pieces)
    }
}

impl Row<'_, '_> {
    fn fold<'t>(mut self, pieces: impl Iterator<Item = Node<'t>>) -> Result<Term, Error> {
        let mut operand: Option<Term> = None;
        for piece in pieces {
            watch::poll()?;
            operand = match operand {
                Some(left) => self.after_operand(left, piece)?,
                None => self.start_operand(piece)?,
            };
        }
        Ok(self.reduce(operand.expect("the grammar ends a row with an operand"), |_| true))
    }

    /// Takes a piece that follows a whole operand. Gives the operand that is then whole, if one is.
    fn after_operand(&mut self, left: Term, piece: Node) -> Result<Option<Term>, Error> {
        match piece.rule() {
            Rule::operator | Rule::semicolon => self.infix(left, piece)?,
            Rule::arm => self.next_arm(left, piece)?,
            Rule::field => {
                let span = left.span().to(piece.span());
                return Ok(Some(Term::at(Kind::Unary(Unary::Project(label(&piece.text()[1..])), left), span)));
            }
            Rule::k_end => {
                let body = self.reduce(left, |frame| !matches!(frame, Frame::Let(..)));
                let unopened = || Error::syntax("this `end` closes no `let`").at(piece.span());
                let (frame, start) = self.frames.pop().ok_or_else(unopened)?;
                return Ok(Some(respanned(self.complete(frame, start, body), start.to(piece.span()))));
            }
            _ => {
                let function = self.reduce(left, |frame| frame.level() == Some(Level::Application));
                let start = function.span();
                self.frames.push((Frame::Apply(function), start));
                return self.start_operand(piece);
            }
        }
        Ok(None)
    }

    /// Takes a piece where an operand must start, and gives it if it is the whole operand.
    fn start_operand(&mut self, piece: Node) -> Result<Option<Term>, Error> {
        let builder = &mut *self.builder;
        let frame = match piece.rule() {
            Rule::minus => Frame::Negate,
            Rule::bang => Frame::Unary(Unary::Deref),
            Rule::prefix if matches!(self.frames.last(), Some((Frame::Apply(_) | Frame::Unary(_), _))) => {
                return Err(mistakes::not_a_value(piece.text(), piece.span()));
            }
            Rule::prefix => Frame::Unary(prefix(piece.text())),
            Rule::lambda_head => {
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
            Rule::if_head => {
                let [test, branch] = piece.parts();
                let test = builder.expression(test)?;
                let row = Row { builder, frames: Vec::new(), is_branch: true };
                Frame::If(test, crate::base::deep::grow(|| row.fold(branch.children()))?)
            }
            Rule::case_head | Rule::try_head => {
                let [subject, pattern] = piece.parts();
                let form = if piece.rule() == Rule::case_head { Kind::Case } else { Kind::Try };
                let (subject, pattern) = (builder.expression(subject)?, builder.whole_pattern(pattern)?);
                Frame::Arms { form, subject, earlier: Vec::new(), outer: builder.enter([&pattern]), pattern }
            }
            _ => {
                let atom = builder.expression(piece)?;
                return Ok(Some(self.reduce(atom, |frame| matches!(frame, Frame::Unary(Unary::Deref)))));
            }
        };
        self.frames.push((frame, piece.span()));
        Ok(None)
    }

    fn infix(&mut self, left: Term, sign: Node) -> Result<(), Error> {
        let operator = binary(sign.text());
        if sign.text() == "<" && sign.following().starts_with(['-', '−']) {
            self.builder
                .warn("`<-` is no assignment here: `a <- b` is read as `a < -b`; to update a cell, write `:=`".into());
        }
        let level = operator.map_or(Level::Cons, Level::of);
        let left = self.reduce(left, |frame| match frame.level() {
            Some(held) => held > level || (held == level && level.associates() == Associates::Left),
            None => level == Level::Sequence && matches!(frame, Frame::If(..)),
        });
        match self.frames.last() {
            Some((frame, _)) if level.associates() == Associates::Never && frame.level() == Some(level) => {
                let error = Error::syntax("comparisons do not chain").at(sign.span());
                return Err(error.hint("write `a < b && b < c`, or put one comparison in brackets"));
            }
            None if level == Level::Sequence && self.is_branch => {
                let error = Error::syntax("expected `else`: a branch of an `if` stops at `;`").at(sign.span());
                return Err(error.hint("put the sequence in brackets"));
            }
            _ => {}
        }
        let start = left.span();
        let frame = match operator {
            Some(operator) => Frame::Binary(operator, left),
            None => Frame::Cons(left),
        };
        self.frames.push((frame, start));
        Ok(())
    }

    /// Ends an arm of the innermost `case` or `try`, and starts the next.
    fn next_arm(&mut self, left: Term, head: Node) -> Result<(), Error> {
        let body = self.reduce(left, |frame| !matches!(frame, Frame::Arms { .. }));
        let Some((Frame::Arms { earlier, pattern, outer, .. }, _)) = self.frames.last_mut() else {
            return Err(Error::syntax("this arm belongs to no `case` or `try`").at(head.span()));
        };
        self.builder.leave(*outer);
        let [next] = head.parts();
        earlier.push(Arm { pattern: std::mem::replace(pattern, self.builder.whole_pattern(next)?), body });
        self.builder.enter([&*pattern]);
        Ok(())
    }

    /// Completes the innermost frames with `last`, for as long as they are `done`.
    fn reduce(&mut self, mut last: Term, done: impl Fn(&Frame) -> bool) -> Term {
        while let Some((frame, start)) = self.frames.pop_if(|(frame, _)| done(frame)) {
            last = self.complete(frame, start, last);
        }
        last
    }

    fn complete(&mut self, frame: Frame, start: Span, last: Term) -> Term {
        if let Frame::Lambda(_, outer) | Frame::Let(.., outer) | Frame::Rec(_, outer) | Frame::Arms { outer, .. } =
            &frame
        {
            self.builder.leave(*outer);
        }
        let span = start.to(last.span());
        let kind = match frame {
            Frame::Binary(operator, left) => Kind::Binary(operator, left, last),
            Frame::Cons(head) => Kind::Cons(head, last),
            Frame::Apply(function) => return applied(function, last),
            Frame::Negate => Kind::Binary(Binary::Sub, Term::at(Kind::Lit(Literal::Int(Int::Small(0))), start), last),
            Frame::Unary(operator) => Kind::Unary(operator, last),
            Frame::If(test, branch) => Kind::If(test, branch, last),
            Frame::Lambda(parameters, _) => return curried(parameters, last, start),
            Frame::Let(pattern, bound, _) => Kind::Let(pattern, bound, last),
            Frame::Rec(pattern, _) => Kind::Rec(pattern, last),
            Frame::Arms { form, subject, mut earlier, pattern, .. } => {
                earlier.push(Arm { pattern, body: last });
                form(subject, earlier.into())
            }
        };
        Term::at(kind, span)
    }
}

/// `None` is `::`.
fn binary(sign: &str) -> Option<Binary> {
    Some(match sign {
        "+" => Binary::Add,
        "-" | "−" => Binary::Sub,
        "*" | "×" => Binary::Mul,
        "/" => Binary::Div,
        "mod" => Binary::Mod,
        "<" => Binary::Lt,
        "<=" | "≤" => Binary::Le,
        ">" => Binary::Gt,
        ">=" | "≥" => Binary::Ge,
        "=" | "==" => Binary::Eq,
        "<>" | "!=" | "≠" => Binary::Ne,
        "&&" | "andalso" => Binary::And,
        "||" | "orelse" => Binary::Or,
        ":=" => Binary::Assign,
        ";" => Binary::Seq,
        _ => return None,
    })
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
