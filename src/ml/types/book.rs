//! The typing rules as they are printed: by `:rules`, beside a derivation's bars, and in errors.

use crate::ml::term::{Binary, Kind, Literal, Unary};
use crate::view::{Inference, RuleBook, RuleSection};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    Var,
    Name,
    Lam,
    App,
    Let,
    Rec,
    Annot,
    Num,
    Bool,
    Arith,
    Cmp,
    Eq,
    Logic,
    If,
    Record,
    Proj,
    Union,
    Test,
    Extract,
    Nil,
    Cons,
    Case,
    Fold,
    Unfold,
    Ref,
    Deref,
    Assign,
    Seq,
    Loc,
    Return,
    Raise,
    Try,
}

pub(super) const CUT: &str = "cut";

impl Rule {
    pub(super) fn of(kind: &Kind) -> Rule {
        match kind {
            Kind::Lit(Literal::Int(_)) => Rule::Num,
            Kind::Lit(Literal::Bool(_)) => Rule::Bool,
            Kind::Nil => Rule::Nil,
            Kind::Var(_) | Kind::Free(_) | Kind::Thunk(..) | Kind::Gap(_) => Rule::Var,
            Kind::Def(_) => Rule::Name,
            Kind::Lam(..) | Kind::Closure(..) => Rule::Lam,
            Kind::Rec(..) => Rule::Rec,
            Kind::App(..) => Rule::App,
            Kind::Let(..) => Rule::Let,
            Kind::If(..) => Rule::If,
            Kind::Binary(op, ..) => Rule::of_binary(*op),
            Kind::Unary(op, _) => Rule::of_unary(op),
            Kind::Record(..) => Rule::Record,
            Kind::Union(..) => Rule::Union,
            Kind::Cons(..) => Rule::Cons,
            Kind::Case(..) => Rule::Case,
            Kind::Try(..) => Rule::Try,
            Kind::Fold(..) => Rule::Fold,
            Kind::Annot(..) | Kind::Marked(..) => Rule::Annot,
            Kind::Loc(_) => Rule::Loc,
            _ => Rule::Annot,
        }
    }

    pub(super) fn of_binary(op: Binary) -> Rule {
        match op {
            Binary::Add | Binary::Sub | Binary::Mul | Binary::Div | Binary::Mod => Rule::Arith,
            Binary::Lt | Binary::Le | Binary::Gt | Binary::Ge => Rule::Cmp,
            Binary::Eq | Binary::Ne => Rule::Eq,
            Binary::And | Binary::Or => Rule::Logic,
            Binary::Assign => Rule::Assign,
            Binary::Seq | Binary::With => Rule::Seq,
        }
    }

    pub(super) fn of_unary(op: &Unary) -> Rule {
        match op {
            Unary::Project(_) => Rule::Proj,
            Unary::Test(_) => Rule::Test,
            Unary::Extract(_) => Rule::Extract,
            Unary::Unfold => Rule::Unfold,
            Unary::Ref => Rule::Ref,
            Unary::Deref => Rule::Deref,
            Unary::Return => Rule::Return,
            Unary::Raise | Unary::Reset | Unary::Callcc | Unary::Field(..) => Rule::Raise,
        }
    }

    /// Its premises, then the term and the type of its conclusion.
    fn formulas(self) -> (&'static [&'static str], &'static str, &'static str) {
        match self {
            Rule::Var => (&["x : ∀α. σ ∈ Γ", "τ = σ[α := τ′]"], "x", "τ"),
            Rule::Name => (&["f = e", "∅ ⊢ e : τ"], "f", "τ"),
            Rule::Lam => (&["p : σ ⊣ Δ", "Γ, Δ ⊢ e : τ"], "λp. e", "σ -> τ"),
            Rule::App => (&["Γ ⊢ e₁ : σ -> τ", "Γ ⊢ e₂ : σ"], "e₁ e₂", "τ"),
            Rule::Let => (&["Γ ⊢ e₁ : σ", "p : σ ⊣ Δ", "Γ, gen(Δ) ⊢ e₂ : τ"], "let p = e₁ in e₂", "τ"),
            Rule::Rec => (&["Γ, x : τ ⊢ e : τ"], "rec x = e", "τ"),
            Rule::Annot => (&["Γ ⊢ e : τ"], "(e : τ)", "τ"),
            Rule::Num => (&[], "n", "int"),
            Rule::Bool => (&[], "b", "bool"),
            Rule::Arith => (&["Γ ⊢ e₁ : int", "Γ ⊢ e₂ : int"], "e₁ + e₂", "int"),
            Rule::Cmp => (&["Γ ⊢ e₁ : int", "Γ ⊢ e₂ : int"], "e₁ < e₂", "bool"),
            Rule::Eq => (&["Γ ⊢ e₁ : τ", "Γ ⊢ e₂ : τ"], "e₁ = e₂", "bool"),
            Rule::Logic => (&["Γ ⊢ e₁ : bool", "Γ ⊢ e₂ : bool"], "e₁ && e₂", "bool"),
            Rule::If => (&["Γ ⊢ e₁ : bool", "Γ ⊢ e₂ : τ", "Γ ⊢ e₃ : τ"], "if e₁ then e₂ else e₃", "τ"),
            Rule::Record => (&["Γ ⊢ eᵢ : τᵢ"], "{l₁=e₁, …, lₙ=eₙ}", "{l₁: τ₁, …, lₙ: τₙ}"),
            Rule::Proj => (&["Γ ⊢ e : {l: τ, ..ρ}"], "#l e", "τ"),
            Rule::Union => (&["Γ ⊢ e : τ"], "[l=e]", "[l: τ, ..ρ]"),
            Rule::Test => (&["Γ ⊢ e : [l: τ, ..ρ]"], "?l e", "bool"),
            Rule::Extract => (&["Γ ⊢ e : [l: τ, ..ρ]"], "%l e", "τ"),
            Rule::Nil => (&[], "[]", "τ list"),
            Rule::Cons => (&["Γ ⊢ e₁ : τ", "Γ ⊢ e₂ : τ list"], "e₁ :: e₂", "τ list"),
            Rule::Case => (&["Γ ⊢ e : σ", "pᵢ : σ ⊣ Δᵢ", "Γ, Δᵢ ⊢ eᵢ : τ"], "case e of p₁ => e₁ | …", "τ"),
            Rule::Fold => (&["τ = rec a = σ", "Γ ⊢ e : σ[a := τ]"], "fold e as τ", "τ"),
            Rule::Unfold => (&["Γ ⊢ e : τ", "τ = rec a = σ"], "unfold e", "σ[a := τ]"),
            Rule::Ref => (&["Γ ⊢ e : τ"], "ref e", "τ ref"),
            Rule::Deref => (&["Γ ⊢ e : τ ref"], "!e", "τ"),
            Rule::Assign => (&["Γ ⊢ e₁ : τ ref", "Γ ⊢ e₂ : τ"], "e₁ := e₂", "τ"),
            Rule::Seq => (&["Γ ⊢ e₁ : σ", "Γ ⊢ e₂ : τ"], "e₁; e₂", "τ"),
            Rule::Loc => (&["Σ(ℓ) = τ"], "ℓ", "τ ref"),
            Rule::Return => (&["Γ ⊢ e : τ₀"], "return e", "τ"),
            Rule::Raise => (&["Γ ⊢ e : int"], "raise e", "τ"),
            Rule::Try => (&["Γ ⊢ e : τ", "pᵢ : int ⊣ Δᵢ", "Γ, Δᵢ ⊢ eᵢ : τ"], "try e with p₁ => e₁ | …", "τ"),
        }
    }

    pub(super) fn name(self) -> String {
        format!("T-{self:?}")
    }

    pub(super) fn frame_name(self) -> String {
        format!("K-{self:?}")
    }

    /// Whether the form is `K[e]`, for its first child `e`.
    pub(super) fn has_frame(self) -> bool {
        use Rule::*;
        !matches!(self, Var | Name | Lam | Rec | Annot | Num | Bool | Record | Union | Nil | Cons | Fold | Unfold | Loc)
    }

    pub(super) fn inference(self) -> Inference {
        let (premises, term, ty) = self.formulas();
        Inference::written(&self.name(), premises, &format!("Γ ⊢ {term} : {ty}"))
    }

    /// The rule for its frame: the first premise goes, and its type becomes that of the hole.
    fn frame_inference(self) -> Option<Inference> {
        let (premises, term, ty) = self.formulas();
        let (first, others) = premises.split_first().filter(|_| self.has_frame())?;
        let (child, hole) = first.strip_prefix("Γ ⊢ ")?.split_once(" : ")?;
        let at = term.match_indices(child).find(|&(at, _)| !term[..at].ends_with(char::is_alphabetic))?.0;
        let frame = format!("{}–{}", &term[..at], &term[at + child.len()..]);
        Some(Inference::written(&self.frame_name(), others, &format!("Γ ⊢ {frame} : {hole} > {ty}")))
    }
}

const TYPES: &[&str] = &[
    "int",
    "bool",
    "α",
    "σ -> τ",
    "τ list",
    "τ ref",
    "{l: τ, …}",
    "[l: τ, …]",
    "{l: τ, ..ρ}",
    "[l: τ, ..ρ]",
    "rec a = τ",
];

const SECTIONS: &[(&str, &[Rule], &[&str])] = {
    use Rule::*;
    &[
        (
            "Variables and functions",
            &[Var, Name, Lam, App, Let, Rec, Annot],
            &[
                "If e₁ is a value, gen(Δ) quantifies each type variable that is not free in Γ. Otherwise it is Δ: \
                 this is the value restriction.",
                "A defined name f is generalised as if by a `let` around the rest of the session.",
            ],
        ),
        (
            "Integers and booleans",
            &[Num, Bool, Arith, Cmp, Eq, Logic, If],
            &["Each operator stands for its kin: + for - * / mod, < for <= > >=, = for <>, and && for ||."],
        ),
        (
            "Records, unions and lists",
            &[Record, Proj, Union, Test, Extract, Nil, Cons, Case, Fold, Unfold],
            &["The row ρ is the other labels, if any. Patterns without a catch-all close a union's row."],
        ),
        (
            "The store and control",
            &[Ref, Deref, Assign, Seq, Loc, Return, Raise, Try],
            &["Σ is the store's typing, and τ₀ is the type of the whole input."],
        ),
    ]
};

const PATTERNS: &[(&str, &[&str], &str)] = &[
    ("P-Var", &[], "x : τ ⊣ x : τ"),
    ("P-Wild", &[], "_ : τ ⊣ ∅"),
    ("P-Num", &[], "n : int ⊣ ∅"),
    ("P-Bool", &[], "b : bool ⊣ ∅"),
    ("P-Nil", &[], "[] : τ list ⊣ ∅"),
    ("P-Cons", &["p₁ : τ ⊣ Δ₁", "p₂ : τ list ⊣ Δ₂"], "p₁ :: p₂ : τ list ⊣ Δ₁, Δ₂"),
    ("P-Record", &["pᵢ : τᵢ ⊣ Δᵢ"], "{l₁=p₁, …} : {l₁: τ₁, …} ⊣ Δ₁, …"),
    ("P-Union", &["p : τ ⊣ Δ"], "[l=p] : [l: τ, ..ρ] ⊣ Δ"),
    ("P-Fold", &["τ = rec a = σ", "p : σ[a := τ] ⊣ Δ"], "fold p as τ : τ ⊣ Δ"),
    ("P-Annot", &["p : τ ⊣ Δ"], "(p : τ) : τ ⊣ Δ"),
];

/// All the typing rules; with `frames`, also `cut` and the rules for frames.
pub(crate) fn rule_book(frames: bool) -> RuleBook {
    let section = |&(heading, rules, notes): &(&str, &[Rule], &[&str])| {
        let section = RuleSection::new(heading, rules.iter().map(|rule| rule.inference()).collect());
        notes.iter().fold(section, |section, note| section.note(note))
    };
    let mut sections = vec![RuleSection::new("Types", Vec::new()).production("σ, τ", TYPES)];
    sections.extend(SECTIONS.iter().map(section));
    let patterns = PATTERNS.iter().map(|(name, premises, conclusion)| Inference::written(name, premises, conclusion));
    sections.push(
        RuleSection::new("Patterns", patterns.collect())
            .note("`p : τ ⊣ Δ` says that p matches values of type τ, and binds the variables Δ."),
    );
    if frames {
        let cut = Inference::written(CUT, &["Γ ⊢ e : σ", "Γ ⊢ K : σ > τ"], "Γ ⊢ K[e] : τ");
        let frames = SECTIONS.iter().flat_map(|(_, rules, _)| *rules).filter_map(|rule| rule.frame_inference());
        sections.push(
            RuleSection::new("Frames", std::iter::once(cut).chain(frames).collect())
                .note("`K : σ > τ` says that the frame K takes a σ in its hole and gives a τ.")
                .note(
                    "Each K- rule takes the place of its T- rule, but a `let` of a value keeps T-Let, to generalise.",
                ),
        );
    }
    RuleBook { title: "typing".into(), sections }
}
