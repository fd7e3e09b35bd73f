//! The names of the axioms.

use crate::ml::term::{Binary, Kind, Unary};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ml) enum Rule {
    Beta,
    Let,
    Rec,
    IfTrue,
    IfFalse,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Cmp,
    Eq,
    And,
    Or,
    Proj,
    Test,
    Extract,
    Case,
    Fold,
    Unfold,
    Ref,
    Deref,
    Assign,
    Seq,
    Ret,
    Try,
    Catch,
    /// Under call by need, the parts of a constructor become thunks.
    Share,
}

impl Rule {
    #[inline]
    pub(in crate::ml) fn of_operator(op: Binary) -> Rule {
        match op {
            Binary::Add => Rule::Add,
            Binary::Sub => Rule::Sub,
            Binary::Mul => Rule::Mul,
            Binary::Div => Rule::Div,
            Binary::Mod => Rule::Mod,
            Binary::Lt | Binary::Le | Binary::Gt | Binary::Ge => Rule::Cmp,
            Binary::Eq | Binary::Ne => Rule::Eq,
            Binary::And => Rule::And,
            Binary::Or => Rule::Or,
            Binary::Assign => Rule::Assign,
            Binary::Seq => Rule::Seq,
        }
    }

    pub(in crate::ml) fn name(self) -> &'static str {
        match self {
            Rule::Beta => "E-Beta",
            Rule::Let => "E-Let",
            Rule::Rec => "E-Rec",
            Rule::IfTrue => "E-IfTrue",
            Rule::IfFalse => "E-IfFalse",
            Rule::Add => "E-Add",
            Rule::Sub => "E-Sub",
            Rule::Mul => "E-Mul",
            Rule::Div => "E-Div",
            Rule::Mod => "E-Mod",
            Rule::Cmp => "E-Cmp",
            Rule::Eq => "E-Eq",
            Rule::And => "E-And",
            Rule::Or => "E-Or",
            Rule::Proj => "E-Proj",
            Rule::Test => "E-Test",
            Rule::Extract => "E-Extract",
            Rule::Case => "E-Case",
            Rule::Fold => "E-Fold",
            Rule::Unfold => "E-Unfold",
            Rule::Ref => "E-Ref",
            Rule::Deref => "E-Deref",
            Rule::Assign => "E-Assign",
            Rule::Seq => "E-Seq",
            Rule::Ret => "E-Ret",
            Rule::Try => "E-Try",
            Rule::Catch => "E-Catch",
            Rule::Share => "E-Share",
        }
    }

    /// The name without its `E-`.
    pub(in crate::ml) fn stem(self) -> &'static str {
        &self.name()[2..]
    }

    /// Whether the rule rewrites the whole term, context and all.
    pub(in crate::ml) fn is_global(self) -> bool {
        matches!(self, Rule::Ret | Rule::Catch)
    }
}

/// What a form is called in the names of the rules about it: `App` in `E-App1`.
pub(in crate::ml) fn form_name(form: &Kind) -> &'static str {
    match form {
        Kind::Int(_) => "Num",
        Kind::Bool(_) => "Bool",
        Kind::Nil => "Nil",
        Kind::Var(_) | Kind::Free(_) | Kind::Thunk(..) => "Var",
        Kind::Def(_) => "Name",
        Kind::Lam(..) | Kind::Closure(..) => "Lam",
        Kind::Rec(..) => "Rec",
        Kind::App(..) => "App",
        Kind::Let(..) => "Let",
        Kind::If(..) => "If",
        Kind::Binary(op, ..) => Rule::of_operator(*op).stem(),
        Kind::Unary(Unary::Project(_), _) => "Proj",
        Kind::Unary(Unary::Test(_), _) => "Test",
        Kind::Unary(Unary::Extract(_), _) => "Extract",
        Kind::Unary(Unary::Unfold, _) => "Unfold",
        Kind::Unary(Unary::Ref, _) => "Ref",
        Kind::Unary(Unary::Deref, _) => "Deref",
        Kind::Unary(Unary::Return, _) => "Ret",
        Kind::Unary(Unary::Raise, _) => "Raise",
        Kind::Record(..) => "Record",
        Kind::Union(..) => "Union",
        Kind::Cons(..) => "Cons",
        Kind::Case(..) => "Case",
        Kind::Try(..) => "Try",
        Kind::Fold(..) => "Fold",
        Kind::Loc(_) => "Loc",
        Kind::Annot(..) | Kind::Gap(_) | Kind::Marked(..) => "Val",
    }
}
