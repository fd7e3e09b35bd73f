//! The names of the axioms.

use crate::ml::term::{Binary, Control, Kind, Primitive, Unary};

/// Declares `Rule`. The axiom `Beta` is called `E-Beta`.
macro_rules! axioms {
    ($($(#[$doc:meta])* $stem:ident)+) => {
        #[derive(Clone, Copy, PartialEq)]
        pub(in crate::ml) enum Rule {
            $($(#[$doc])* $stem,)+
            /// That of a row in a table of primitives.
            Delta(&'static Primitive),
        }

        impl Rule {
            #[inline]
            pub(in crate::ml) fn name(self) -> &'static str {
                match self {
                    $(Rule::$stem => concat!("E-", stringify!($stem)),)+
                    Rule::Delta(primitive) => primitive.rule,
                }
            }
        }
    };
}

axioms! {
    Beta Let Rec IfTrue IfFalse Case Guard Fold Unfold
    Add Sub Mul Div Mod Cmp Eq And Or Proj With Test Extract
    Ref Deref Assign Seq While For ForDone
    Ret Try Catch Letcc Callcc Throw Shift Reset Resume
    /// Under call by need, the parts of a constructor become thunks.
    Share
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
            Binary::With => Rule::With,
        }
    }

    /// The name without its `E-`.
    #[inline(always)]
    pub(in crate::ml) fn stem(self) -> &'static str {
        &self.name()[2..]
    }

    /// Whether the rule may drop frames.
    pub(in crate::ml) fn leaves_its_context(self) -> bool {
        matches!(self, Rule::Ret | Rule::Catch | Rule::Throw | Rule::Shift)
    }

    /// Whether the rule rewrites the whole term, context and all.
    pub(in crate::ml) fn is_global(self) -> bool {
        self.leaves_its_context() || matches!(self, Rule::Letcc | Rule::Callcc)
    }
}

/// What a form is called in the names of the rules about it: `App` in `E-App1`.
pub(in crate::ml) fn form_name(form: &Kind) -> &'static str {
    match form {
        Kind::Lit(literal) => literal.rule_name(),
        Kind::Nil => "Nil",
        Kind::Var(_) | Kind::Free(_) | Kind::Thunk(..) => "Var",
        Kind::Def(_) => "Name",
        Kind::Lam(..) | Kind::Closure(..) => "Lam",
        Kind::Rec(..) => "Rec",
        Kind::App(..) | Kind::Call(_) => "App",
        Kind::Let(..) => "Let",
        Kind::If(..) => "If",
        Kind::Binary(op, ..) => Rule::of_operator(*op).stem(),
        Kind::Unary(Unary::Project(_) | Unary::Field(..), _) => "Proj",
        Kind::Unary(Unary::Test(_), _) => "Test",
        Kind::Unary(Unary::Extract(_), _) => "Extract",
        Kind::Unary(Unary::Unfold, _) => "Unfold",
        Kind::Unary(Unary::Ref, _) => "Ref",
        Kind::Unary(Unary::Deref, _) => "Deref",
        Kind::Unary(Unary::Return, _) => "Ret",
        Kind::Unary(Unary::Raise, _) => "Raise",
        Kind::Unary(Unary::Reset, _) => "Reset",
        Kind::Unary(Unary::Callcc, _) => "Callcc",
        Kind::Prim(primitive, _) => Rule::Delta(primitive).stem(),
        Kind::Record(..) => "Record",
        Kind::Union(..) => "Union",
        Kind::Cons(..) => "Cons",
        Kind::Data(..) => "Data",
        Kind::Case(..) => "Case",
        Kind::Try(..) => "Try",
        Kind::When(..) => "When",
        Kind::While(..) => "While",
        Kind::For(..) => "For",
        Kind::Capture(Control::Letcc, ..) => "Letcc",
        Kind::Capture(Control::Shift, ..) => "Shift",
        Kind::Fold(..) => "Fold",
        Kind::Loc(_) => "Loc",
        Kind::Continuation(..) | Kind::Annot(..) | Kind::Gap(_) | Kind::Marked(..) => "Val",
    }
}
