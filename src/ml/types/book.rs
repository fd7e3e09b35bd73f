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
    Lit,
    Prim,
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
    Con,
    Field,
    With,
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
    While,
    For,
    Letcc,
    Callcc,
    Cont,
}

pub(super) const CUT: &str = "cut";

impl Rule {
    pub(super) fn of(kind: &Kind) -> Rule {
        match kind {
            Kind::Lit(Literal::Int(_)) => Rule::Num,
            Kind::Lit(Literal::Bool(_)) => Rule::Bool,
            Kind::Lit(_) => Rule::Lit,
            Kind::Nil => Rule::Nil,
            Kind::Var(_) | Kind::Free(_) | Kind::Thunk(..) | Kind::Gap(_) => Rule::Var,
            Kind::Def(_) => Rule::Name,
            Kind::Lam(..) | Kind::Closure(..) => Rule::Lam,
            Kind::Rec(..) => Rule::Rec,
            Kind::App(..) | Kind::Call(_) => Rule::App,
            Kind::Let(..) => Rule::Let,
            Kind::If(..) => Rule::If,
            Kind::Binary(op, ..) => Rule::of_binary(*op),
            Kind::Unary(op, _) => Rule::of_unary(op),
            Kind::Record(..) => Rule::Record,
            Kind::Union(..) => Rule::Union,
            Kind::Cons(..) => Rule::Cons,
            Kind::Case(..) | Kind::When(..) => Rule::Case,
            Kind::Try(..) => Rule::Try,
            Kind::Fold(..) => Rule::Fold,
            Kind::Annot(..) | Kind::Marked(..) => Rule::Annot,
            Kind::Loc(_) => Rule::Loc,
            Kind::Data(..) => Rule::Con,
            Kind::Prim(..) => Rule::Prim,
            Kind::While(..) => Rule::While,
            Kind::For(..) => Rule::For,
            Kind::Capture(..) => Rule::Letcc,
            Kind::Continuation(..) => Rule::Cont,
        }
    }

    pub(super) fn of_binary(op: Binary) -> Rule {
        match op {
            Binary::Add | Binary::Sub | Binary::Mul | Binary::Div | Binary::Mod => Rule::Arith,
            Binary::Lt | Binary::Le | Binary::Gt | Binary::Ge => Rule::Cmp,
            Binary::Eq | Binary::Ne => Rule::Eq,
            Binary::And | Binary::Or => Rule::Logic,
            Binary::Assign => Rule::Assign,
            Binary::Seq => Rule::Seq,
            Binary::With => Rule::With,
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
            Unary::Raise => Rule::Raise,
            Unary::Reset | Unary::Callcc => Rule::Callcc,
            Unary::Field(..) => Rule::Field,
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
            Rule::Lit => (&["c is a literal of type τ"], "c", "τ"),
            Rule::Prim => (&["op : σ₁ -> … -> σₙ -> τ", "Γ ⊢ eᵢ : σᵢ"], "op e₁ … eₙ", "τ"),
            Rule::Cmp => (&["Γ ⊢ e₁ : τ", "Γ ⊢ e₂ : τ", "τ is ordered"], "e₁ < e₂", "bool"),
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
            Rule::Con => (&["C : σ -> τ", "Γ ⊢ e : σ"], "C e", "τ"),
            Rule::Field => (&["Γ ⊢ e : σ", "σ is declared as {l: τ, …}"], "e.l", "τ"),
            Rule::With => (&["Γ ⊢ e : σ", "σ is declared as {l: τ, …}", "Γ ⊢ e′ : τ"], "{e with l=e′}", "σ"),
            Rule::While => (&["Γ ⊢ e₁ : bool", "Γ ⊢ e₂ : σ"], "while e₁ do e₂ done", "unit"),
            Rule::For => {
                (&["Γ ⊢ e₁ : int", "Γ ⊢ e₂ : int", "Γ, i : int ⊢ e : σ"], "for i = e₁ to e₂ do e done", "unit")
            }
            Rule::Letcc => (&["Γ, k : ∀α. τ -> α ⊢ e : τ"], "letcc k in e", "τ"),
            Rule::Callcc => (&["Γ ⊢ e : (τ -> σ) -> τ"], "callcc e", "τ"),
            Rule::Cont => (&["□ : σ ⊢ E : τ₀"], "⟨E⟩", "σ -> τ"),
            Rule::Case => (&["Γ ⊢ e : σ", "pᵢ : σ ⊣ Δᵢ", "Γ, Δᵢ ⊢ eᵢ : τ"], "case e of p₁ => e₁ | …", "τ"),
            Rule::Fold => (&["τ = rec a = σ", "Γ ⊢ e : σ[a := τ]"], "fold e as τ", "τ"),
            Rule::Unfold => (&["Γ ⊢ e : τ", "τ = rec a = σ"], "unfold e", "σ[a := τ]"),
            Rule::Ref => (&["Γ ⊢ e : τ"], "ref e", "τ ref"),
            Rule::Deref => (&["Γ ⊢ e : τ ref"], "!e", "τ"),
            Rule::Assign => (&["Γ ⊢ e₁ : τ ref", "Γ ⊢ e₂ : τ"], "e₁ := e₂", "τ"),
            Rule::Seq => (&["Γ ⊢ e₁ : σ", "Γ ⊢ e₂ : τ"], "e₁; e₂", "τ"),
            Rule::Loc => (&["Σ(ℓ) = τ"], "ℓ", "τ ref"),
            Rule::Return => (&["Γ ⊢ e : τ₀"], "return e", "τ"),
            Rule::Raise => (&["Γ ⊢ e : ε"], "raise e", "τ"),
            Rule::Try => (&["Γ ⊢ e : τ", "pᵢ : ε ⊣ Δᵢ", "Γ, Δᵢ ⊢ eᵢ : τ"], "try e with p₁ => e₁ | …", "τ"),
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
        matches!(self, App | Let | Arith | Cmp | Eq | Logic | If | Proj | Test | Extract | Case | Field)
            || matches!(self, Ref | Deref | Assign | Seq | Return | Raise | Try | Callcc)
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
    "string",
    "char",
    "float",
    "exn",
    "(τ, …) T",
    "σ + τ",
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
            "Literals and operators",
            &[Num, Bool, Lit, Arith, Cmp, Eq, Logic, If, Prim],
            &[
                "Each operator stands for its kin: + for - * / mod, < for <= > >=, = for <>, and && for ||.",
                "The ordered types are int, float, char and string; it is int if nothing says which.",
            ],
        ),
        (
            "Data",
            &[Record, Proj, Union, Test, Extract, Nil, Cons, Con, Field, With, Case, Fold, Unfold],
            &[
                "The row ρ is the other labels, if any. Patterns without a catch-all close a union's row.",
                "C : σ -> τ is an instance of the declaration of C. An arm's guard is one more premise, of type bool.",
            ],
        ),
        (
            "The store and control",
            &[Ref, Deref, Assign, Seq, Loc, While, For, Return, Raise, Try, Letcc, Callcc, Cont],
            &[
                "Σ is the store's typing, and τ₀ is the type of the whole input.",
                "ε is exn in an input that can reach an exception or `failwith`, and otherwise int.",
            ],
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
    ("P-Con", &["C : σ -> τ", "p : σ ⊣ Δ"], "C p : τ ⊣ Δ"),
    ("P-Or", &["p₁ : τ ⊣ Δ", "p₂ : τ ⊣ Δ"], "p₁ | p₂ : τ ⊣ Δ"),
    ("P-As", &["p : τ ⊣ Δ"], "p as x : τ ⊣ Δ, x : τ"),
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
