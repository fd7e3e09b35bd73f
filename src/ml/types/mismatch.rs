//! Words the commonest fault: two types that a rule needs to be equal are not.

use super::Dialect;
use super::book::Rule;
use super::class::Class;
use super::explain::{Quoter, Wording};
use super::fault::{Demand, Mismatch, Place};
use super::rules::is_nonexpansive;
use super::ty::{Head, Level, Sort, Ty};
use super::unify::Clash;
use crate::base::source::Span;
use crate::base::words::listed;
use crate::ml::term::{self, Binary, Kind, Unary};

/// What a demand says when it is not met.
struct Complaint<'a> {
    headline: String,
    /// The other place, and what is said of it.
    other: Option<(&'a Place, String)>,
    /// The rule and what it needs, with `{}` for the wanted type.
    rule: Option<(Rule, &'static str)>,
    /// What to try, if the types themselves suggest nothing better.
    hint: String,
}

impl Mismatch {
    pub(super) fn wording(&self, place: &Place, quoter: &mut Quoter) -> Wording {
        let (wanted, found) = (quoter.ty(&self.wanted), quoter.ty(&self.found));
        let Complaint { headline, other, rule, hint } = self.complaint(&found, &wanted);
        let marked = [Some(place), other.as_ref().map(|(other, _)| *other)].into_iter().flatten().map(Place::span);
        let origins = self.origins.iter().filter(|(origin, _)| !marked.clone().any(|span| makes_plain(span, *origin)));
        let mut wording = Wording {
            headline,
            claim: format!("is {found}"),
            asides: origins.map(|(span, ty)| (*span, format!("{} comes from here", quoter.ty(ty)))).collect(),
            other: other.map(|(place, claim)| (place.clone(), claim)),
            rule: rule.map(|(rule, needs)| (rule, format!("needs {}", needs.replace("{}", &wanted)))),
            notes: self.detail(quoter).into_iter().chain(self.monomorphism(quoter)).collect(),
            hints: vec![
                match self.in_dialect().filter(|_| quoter.is_for_dialect()).or_else(|| self.likely_slip(place)) {
                    Some(better) => better.into(),
                    None => hint,
                },
            ],
        };
        if let Demand::Function { argument } = &self.demand {
            wording.claim = format!("is {found}, but is used as {wanted}");
            wording.asides.push((argument.span(), "it is applied to this".into()));
        }
        if let Demand::Answer | Demand::Returned { .. } = self.demand {
            wording.claim = format!("returns {found}");
        }
        if let Demand::Raised = self.demand {
            wording.claim = format!("makes `raise` carry {found}");
        }
        if let Clash::Infinite(..) = self.clash {
            wording.headline = "this would need an infinite type".into();
        }
        wording
    }

    fn complaint(&self, found: &str, wanted: &str) -> Complaint<'_> {
        let is_wanted = |place| Some((place, format!("is {wanted}")));
        let make_it = format!("put something of type {wanted} here");
        let make_both =
            |what: &str| format!("make {what} {wanted}, or {} {found}", what.split(' ').next().unwrap_or(what));
        let (headline, other, rule, hint): (String, _, _, String) = match &self.demand {
            Demand::Function { .. } => (
                "only a function can be applied".into(),
                None,
                Some((Rule::App, "a function type for e₁")),
                "look for an argument too many, or a missing operator or comma".into(),
            ),
            Demand::Argument { function } => (
                "this argument does not fit the function".into(),
                Some((function, format!("takes {wanted}"))),
                Some((Rule::App, "one type σ for the parameter and the argument")),
                format!("pass it {wanted}, or change the function to take {found}"),
            ),
            Demand::Condition => (
                "the condition of an `if` must be bool".into(),
                None,
                Some((Rule::If, "bool for e₁")),
                "write a comparison, such as `e <> 0`".into(),
            ),
            Demand::Branch { first } => (
                "the two branches of this `if` have different types".into(),
                is_wanted(first),
                Some((Rule::If, "one type τ for both branches")),
                make_both("both branches"),
            ),
            Demand::Arm { rule: Rule::Try, first } => (
                "this handler and the body of its `try` have different types".into(),
                is_wanted(first),
                Some((Rule::Try, "one type τ for the body and every handler")),
                make_both("both"),
            ),
            Demand::Arm { rule, first } => (
                "the arms of this `case` have different types".into(),
                is_wanted(first),
                Some((*rule, "one type τ for every arm")),
                make_both("all arms"),
            ),
            Demand::Operand(Binary::Assign) => (
                "the left side of `:=` must be a reference".into(),
                None,
                Some((Rule::Assign, "a `ref` type for e₁")),
                "a variable cannot be assigned; make a cell with `ref`, and read it with `!`".into(),
            ),
            Demand::Operand(op) if Rule::of_binary(*op) == Rule::Cmp => (
                format!("the operands of `{}` must be {wanted}", op.sign()),
                None,
                Some((Rule::Cmp, "one ordered type τ for both operands")),
                make_it,
            ),
            Demand::Operand(op) => (
                format!("the operands of `{}` must be {wanted}", op.sign()),
                None,
                Some((Rule::of_binary(*op), "{} for both operands")),
                make_it,
            ),
            Demand::Comparand { operator, left } => (
                format!("the two sides of this `{}` have different types", operator.sign()),
                is_wanted(left),
                Some((Rule::Eq, "one type τ for both sides")),
                make_both("both sides"),
            ),
            Demand::Assigned { cell } => (
                "this value does not fit the cell".into(),
                Some((cell, format!("holds {wanted}"))),
                Some((Rule::Assign, "one type τ for the cell's contents and the new value")),
                "a cell keeps one type for life; use another cell, or a union such as `[a=…]` and `[b=…]`".into(),
            ),
            Demand::Operator(op) => {
                (operator_needs(op, wanted), None, Some((Rule::of_unary(op), "{} for its operand")), make_it)
            }
            Demand::Element { previous } => (
                "the elements of this list have different types".into(),
                is_wanted(previous),
                Some((Rule::Cons, "one type τ for all elements")),
                "use a tuple, or tag the elements to make them one union: `[[a=1], [b=true]]`".into(),
            ),
            Demand::Tail { head } => (
                "the right side of `::` must be a list of what is on its left".into(),
                Some((head, format!("needs {wanted} after it"))),
                Some((Rule::Cons, "τ list for e₂")),
                "`::` puts one element before a list; end with `[]`, or join two lists with `append`".into(),
            ),
            Demand::Matched { rule, pattern } => (
                "this value does not fit the pattern".into(),
                Some((pattern, format!("matches {wanted}"))),
                Some((*rule, "one type σ for the value and the pattern")),
                format!("match {wanted}, or change the pattern to fit {found}"),
            ),
            Demand::Pattern { first } => (
                "the patterns of this `case` have different types".into(),
                is_wanted(first),
                Some((Rule::Case, "one type σ for every pattern")),
                make_both("all patterns"),
            ),
            Demand::Handler => (
                format!("a handler must match an {wanted}"),
                None,
                Some((Rule::Try, "{} for every pattern")),
                format!(
                    "`raise` carries an {wanted}; match {} or a variable",
                    if wanted == "int" { "a number" } else { "an exception" }
                ),
            ),
            Demand::Raised => (
                "`raise` cannot carry both numbers and exceptions in one input".into(),
                None,
                Some((Rule::Raise, "one type ε for the whole input")),
                "declare an exception for the numbers, such as `exception Code of int`".into(),
            ),
            Demand::Alternative { first } => (
                "the two sides of this pattern disagree about a type".into(),
                is_wanted(first),
                None,
                "both sides must match one type, and give each variable one type".into(),
            ),
            Demand::Guard(rule) => {
                ("a guard must be bool".into(), None, Some((*rule, "bool for every guard")), make_it)
            }
            Demand::Loop(rule @ Rule::For) => {
                ("the bounds of a `for` must be int".into(), None, Some((*rule, "int for e₁ and e₂")), make_it)
            }
            Demand::Loop(rule) => {
                ("the condition of a `while` must be bool".into(), None, Some((*rule, "bool for e₁")), make_it)
            }
            Demand::Primitive(primitive) => (
                format!("`{}` needs {wanted} here", primitive.shown),
                None,
                Some((Rule::Prim, "{} for this operand")),
                make_it,
            ),
            Demand::Constructed(constructor) => (
                match constructor.datatype.sort {
                    term::Sort::Record { .. } => {
                        format!("this does not fit the record type `{}`", constructor.datatype.name.name)
                    }
                    _ => format!("the constructor `{}` takes {wanted}", constructor.name()),
                },
                None,
                Some((Rule::Con, "{} for σ, as it is declared")),
                make_it,
            ),
            Demand::Updated => (
                format!("these fields belong to a record of type {wanted}"),
                None,
                Some((Rule::With, "{} for e")),
                make_it,
            ),
            Demand::Continued { binder } => (
                "this body and what is passed to its continuation have different types".into(),
                Some((binder, format!("is passed {wanted}"))),
                Some((Rule::Letcc, "one type τ for both")),
                make_both("both"),
            ),
            Demand::Claim => (
                format!("this does not have the claimed type {wanted}"),
                None,
                None,
                "`:type` gives its most general type".into(),
            ),
            Demand::Recursion { binder } => (
                "this recursive definition disagrees with its own name".into(),
                Some((binder, format!("must be {wanted}"))),
                Some((Rule::Rec, "one type τ for the name and its definition")),
                "compare the recursive calls with the parameters and the result".into(),
            ),
            Demand::Annotation { written } => (
                "this does not have the type that is written".into(),
                Some((written, format!("says {wanted}"))),
                Some((Rule::Annot, "e to have the type τ")),
                format!("change the annotation to {found}, or what it annotates to {wanted}"),
            ),
            Demand::Folded { written } => (
                "this cannot be folded into that type".into(),
                Some((written, format!("unfolds to {wanted}"))),
                Some((Rule::Fold, "e to have the unfolded type")),
                "each recursive part needs a `fold` of its own".into(),
            ),
            Demand::Answer => (
                format!("`return` must give {wanted}, the type of the whole input"),
                None,
                Some((Rule::Return, "the whole input's type τ₀ for e")),
                "`return` ends the whole run, not a function; `raise` and `try` can leave just a part".into(),
            ),
            Demand::Returned { earlier } => (
                "the `return`s of this input give different types".into(),
                Some((earlier, format!("returns {wanted}"))),
                Some((Rule::Return, "one type τ₀ for all of them")),
                make_both("all"),
            ),
            Demand::Cell(loc) => (format!("ℓ{} must hold {wanted}", loc.0), None, None, make_it),
            Demand::Preserved => (format!("the type {wanted} has been lost"), None, None, make_it),
        };
        Complaint { headline, other, rule, hint }
    }

    /// The innermost disagreement, unless it is plain from the two types.
    fn detail(&self, quoter: &mut Quoter) -> Option<String> {
        match &self.clash {
            Clash::Unlike(found, _) if found.is(&self.found.resolved()) => None,
            Clash::Unlike(a, b) => {
                Some(format!("they differ where one has {} and the other {}", quoter.ty(b), quoter.ty(a)))
            }
            Clash::Outside(Class::Equality, ty) => {
                Some(format!("{} is no equality type, so `=` cannot compare it", quoter.ty(ty)))
            }
            Clash::Outside(Class::RAISED, _) => None,
            Clash::Outside(class, _) => Some(format!("it can be {}", listed(&class.members(), "or"))),
            Clash::Lacks(row, label) => {
                let what = if is_union(row) { "tag" } else { "field" };
                Some(format!("{} has no {what} `{label}`", quoter.ty(row)))
            }
            Clash::Infinite(var, ty) => {
                let (var, ty) = (quoter.ty(var), quoter.ty(ty));
                Some(format!(
                    "{var} would have to equal {ty}, which has {var} inside it: written out, it would never end"
                ))
            }
        }
    }

    /// Says so if the function is a variable that cannot be used at two types.
    fn monomorphism(&self, quoter: &mut Quoter) -> Option<String> {
        let Demand::Argument { function: Place::Term(function, context) } = &self.demand else { return None };
        let mut head = function;
        while let Kind::App(inner, _) | Kind::Unary(Unary::Deref, inner) = head.kind() {
            head = inner;
        }
        let is_monomorphic = match head.kind() {
            Kind::Var(index) => context.schemes.get(*index as usize)?.level == Level::MAX,
            Kind::Def(def) => def.origin.0.bindings.iter().all(|(_, e)| is_nonexpansive(e, Dialect::Ml) == Ok(false)),
            _ => false,
        };
        let name = quoter.place(&Place::Term(head.clone(), context.clone()));
        is_monomorphic.then(|| {
            format!(
                "{name} has one type at all its uses: only `let` gives polymorphism, and only to a value (the value restriction)"
            )
        })
    }

    /// What to try in OCaml or Standard ML, where that is not what to try in `ml`.
    fn in_dialect(&self) -> Option<&'static str> {
        Some(match (&self.demand, &self.clash) {
            (_, Clash::Infinite(..)) => "look for a missing or an extra argument, or a `::` that should be `@`",
            (Demand::Element { .. }, _) => "use a tuple, or declare a type with a constructor for each kind of element",
            (Demand::Tail { .. }, _) => "`::` puts one element before a list; `@` joins two lists",
            (_, Clash::Unlike(a, b))
                if [a, b].iter().any(|ty| ty.is_standard("float")) && [a, b].iter().any(|ty| ty.is_standard("int")) =>
            {
                "whole numbers and the others do not mix: convert one, and see that the operator is for its type"
            }
            _ => return None,
        })
    }

    /// A common slip that the shapes of the types give away.
    fn likely_slip(&self, place: &Place) -> Option<&'static str> {
        let (found, wanted) = match &self.clash {
            Clash::Infinite(..) if matches!(self.demand, Demand::Function { .. }) => {
                return Some(
                    "no type lets a function take itself. To recurse, use `let rec`; to apply `x` to itself, \
                     give it a recursive type: `λ(x : rec t = t -> 'a). unfold x x`",
                );
            }
            Clash::Infinite(..) => {
                return Some(
                    "look for a missing or an extra argument; data that contains itself needs a `rec` type and `fold`",
                );
            }
            Clash::Lacks(row, _) if is_union(row) => {
                return Some(
                    "check the tag's spelling. A `case` without a catch-all allows only its own tags: add an arm, or `| _ => …`",
                );
            }
            Clash::Lacks(..) if matches!(self.demand, Demand::Operator(_)) => {
                return Some("check the label's spelling, or give the record that field");
            }
            Clash::Lacks(..) => {
                return Some("check the labels: two records, or a record and a pattern, must have the same ones");
            }
            Clash::Outside(Class::Equality, _) => {
                return Some("take it apart with a pattern instead; compare reals with `<` and `>`");
            }
            Clash::Outside(_, found) => (found.expanded(), self.wanted.expanded()),
            Clash::Unlike(found, wanted) => (found.expanded(), wanted.expanded()),
        };
        let is_whole_term = matches!(place, Place::Term(..)) && found.is(&self.found.expanded());
        Some(match (found.head(), wanted.head()) {
            (Head::Rigid, _) | (_, Head::Rigid) => {
                "a variable of the given context or the claimed type stands for one unknown type, so it equals no other"
            }
            (Head::Rec(_), _) => "a recursive type is not its unfolding: open it with `unfold`",
            (_, Head::Rec(_)) => "a recursive type is not its unfolding: make one with `fold … as …`",
            _ if !is_whole_term => return None,
            (Head::Arrow, _) if matches!(self.demand, Demand::Operand(Binary::Sub)) => {
                "`f -1` subtracts; to pass a negative number, write `f (-1)`"
            }
            (Head::Arrow, _) => "this is a function; is an argument missing, or brackets around a call?",
            (Head::Ref, _) => "this is a cell; read what it holds with `!`",
            _ => return None,
        })
    }
}

/// Whether a marked place is the origin of a type, or is around it and short enough to take in.
fn makes_plain(marked: Span, origin: Span) -> bool {
    const SHORT: usize = 20;
    marked == origin || (marked.range().len() <= SHORT && marked.range().contains(&origin.start()))
}

fn is_union(ty: &Ty) -> bool {
    matches!(ty.expanded().head(), Head::Row(Sort::Union, _))
}

fn operator_needs(op: &Unary, wanted: &str) -> String {
    match op {
        Unary::Project(label) => format!("`#{label}` needs a record with the field `{label}`"),
        Unary::Test(tag) => format!("`?{tag}` needs a union that can have the tag `{tag}`"),
        Unary::Extract(tag) => format!("`%{tag}` needs a union that can have the tag `{tag}`"),
        Unary::Raise => format!("`raise` carries an {wanted}"),
        Unary::Field(record, index) => {
            format!("`.{}` needs a record of type {wanted}", record.fields()[*index as usize])
        }
        Unary::Callcc => "`callcc` needs a function that takes the continuation".into(),
        Unary::Deref | Unary::Ref | Unary::Unfold | Unary::Return | Unary::Reset => "`!` needs a reference".into(),
    }
}
