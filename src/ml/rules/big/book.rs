//! The rules of the big-step strategies, as `:rules` prints them.

use super::Variables;
use crate::language::Info;
use crate::ml::rules::Passing;
use crate::view::{Inference, RuleBook, RuleSection};

pub(super) fn rules(info: &Info, variables: Variables, passing: Passing) -> RuleBook {
    let book = Book { variables, by_value: passing == Passing::Value };
    let sections = vec![book.values(), book.functions(), book.operators(), book.data(), book.effects(), book.loops()]
        .into_iter()
        .chain(super::has_letcc(variables, passing).then(|| book.continuations()))
        .collect();
    RuleBook { title: format!("{}: {}", info.name, info.summary), sections }
}

struct Book {
    variables: Variables,
    by_value: bool,
}

impl Book {
    /// Puts `ρ ⊢` before each judgment that has no environment, unless by substitution.
    fn rule(&self, name: &str, premises: &[&str], conclusion: &str) -> Inference {
        let complete = |formula: &str| match self.substitutes() || formula.contains('⊢') || !formula.contains('⇓') {
            true => formula.to_string(),
            false => format!("ρ ⊢ {formula}"),
        };
        let premises: Vec<String> = premises.iter().map(|premise| complete(premise)).collect();
        Inference::written(name, &premises.iter().map(String::as_str).collect::<Vec<_>>(), &complete(conclusion))
    }

    fn substitutes(&self) -> bool {
        self.variables == Variables::Substitution
    }

    /// What stands for `e` when it is not evaluated.
    fn delayed(&self, e: &str) -> String {
        if self.substitutes() { e.into() } else { format!("⟨{e}, ρ⟩") }
    }

    /// The premise that evaluates `body` with `p` bound to `a`, in `env`.
    fn body(&self, env: &str, body: &str, a: &str) -> String {
        if self.substitutes() {
            format!("{body}[p := {a}] ⇓ v")
        } else {
            format!("{env}, p ↦ {a} ⊢ {body} ⇓ v")
        }
    }

    /// A rule that binds the pattern `p` to `e₂`, after the premises `first`.
    fn binding(&self, name: &str, first: &[&str], env: &str, conclusion: &str) -> Inference {
        let argument = if self.by_value { "v₂".into() } else { self.delayed("e₂") };
        let body = self.body(env, "e", &argument);
        let evaluation: &[&str] = if self.by_value { &["e₂ ⇓ v₂"] } else { &[] };
        self.rule(name, &[first, evaluation, &[&body]].concat(), conclusion)
    }

    /// The premise that evaluates a delayed term `d`.
    fn forcing(&self) -> &'static str {
        if self.substitutes() { "e′ ⇓ v" } else { "ρ′ ⊢ e′ ⇓ v" }
    }

    fn part(&self) -> &'static str {
        match (self.by_value, self.substitutes()) {
            (true, _) => "v",
            (false, true) => "e′",
            (false, false) => "⟨e′, ρ′⟩",
        }
    }

    fn function(&self) -> &'static str {
        if self.variables == Variables::Environment { "⟨λp. e, ρ′⟩" } else { "λp. e" }
    }

    fn values(&self) -> RuleSection {
        let part = self.part();
        let compound =
            [format!("{{l={part}, …}}"), format!("[l={part}]"), format!("{part} :: {part}"), format!("C {part}")];
        let forms =
            ["n", "b", "s", "c", "d", self.function(), "ℓ", "[]", "C"].map(String::from).into_iter().chain(compound);
        let mut rules = vec![
            self.rule("Num", &[], "n ⇓ n"),
            self.rule("Bool", &[], "b ⇓ b"),
            self.rule("String", &[], "s ⇓ s"),
            self.rule("Char", &[], "c ⇓ c"),
            self.rule("Float", &[], "d ⇓ d"),
            self.rule("Nil", &[], "[] ⇓ []"),
            self.rule("Loc", &[], "ℓ ⇓ ℓ"),
            self.rule("Name", &["x is defined as v"], "x ⇓ v"),
        ];
        rules.push(match (self.substitutes(), self.by_value) {
            (true, _) => self.rule("Val", &[], "v ⇓ v"),
            (false, true) => self.rule("Var", &[], "x ⇓ ρ(x)"),
            (false, false) => self.rule("Var", &["ρ(x) = ⟨e′, ρ′⟩", self.forcing()], "x ⇓ v"),
        });
        RuleSection::new("Values and variables", rules)
            .production("v", &forms.collect::<Vec<_>>())
            .note("A defined name that does not stand for a value has a premise, for its expression.")
    }

    fn functions(&self) -> RuleSection {
        let is_static = self.variables == Variables::Environment;
        let callee = format!("e₁ ⇓ {}", self.function());
        let rec = match (self.substitutes(), self.by_value) {
            (true, true) => self.rule("Rec", &[], "rec x = v ⇓ v[x := rec x = v]"),
            (true, false) => self.rule("Rec", &["e[x := rec x = e] ⇓ v"], "rec x = e ⇓ v"),
            (false, true) if !is_static => self.rule("Rec", &[], "rec x = v ⇓ v[x := rec x = v]"),
            (false, true) => self.rule("Rec", &["ρ′ = ρ, x ↦ ⟨rec x = λp. e, ρ⟩"], "rec x = λp. e ⇓ ⟨λp. e, ρ′⟩"),
            (false, false) => self.rule("Rec", &["ρ, x ↦ ⟨rec x = e, ρ⟩ ⊢ e ⇓ v"], "rec x = e ⇓ v"),
        };
        let rules = vec![
            self.rule("Lam", &[], if is_static { "λp. e ⇓ ⟨λp. e, ρ⟩" } else { "λp. e ⇓ λp. e" }),
            self.binding("App", &[&callee], if is_static { "ρ′" } else { "ρ" }, "e₁ e₂ ⇓ v"),
            self.binding("Let", &[], "ρ", "let p = e₂ in e ⇓ v"),
            rec,
        ];
        let section =
            RuleSection::new("Functions and binding", rules).note("A rule applies only if its pattern matches.");
        match (self.variables, self.by_value) {
            (Variables::Dynamic, _) => section.note("A body runs in its caller's environment: that is dynamic scope."),
            (_, false) => section.note("Each part whose shape a pattern needs is evaluated by one more premise."),
            (Variables::Environment, _) => section.note("A variable that stands for a `rec` unrolls it again."),
            _ => section,
        }
    }

    fn operators(&self) -> RuleSection {
        let integers = |name: &str, sign: &str| {
            self.rule(name, &["e₁ ⇓ n₁", "e₂ ⇓ n₂"], &format!("e₁ {sign} e₂ ⇓ (n₁ {sign} n₂)"))
        };
        let rules = vec![
            self.rule("IfTrue", &["e ⇓ true", "e₁ ⇓ v"], "if e then e₁ else e₂ ⇓ v"),
            self.rule("IfFalse", &["e ⇓ false", "e₂ ⇓ v"], "if e then e₁ else e₂ ⇓ v"),
            integers("Add", "+"),
            integers("Sub", "-"),
            integers("Mul", "*"),
            integers("Div", "/"),
            integers("Mod", "mod"),
            integers("Cmp", "<"),
            self.rule("Eq", &["e₁ ⇓ v₁", "e₂ ⇓ v₂"], "e₁ = e₂ ⇓ (v₁ ≡ v₂)"),
            self.rule("Concat", &["e₁ ⇓ s₁", "e₂ ⇓ s₂"], "e₁ ^ e₂ ⇓ s₁s₂"),
            self.rule("Float", &["e₁ ⇓ d₁", "e₂ ⇓ d₂"], "e₁ +. e₂ ⇓ (d₁ + d₂)"),
            self.rule("Append", &["e₁ ⇓ v₁", "e₂ ⇓ v₂"], "e₁ @ e₂ ⇓ (v₁ @ v₂)"),
            self.rule("Pipe", &["e₁ ⇓ v₁", "e₂ ⇓ v₂", "v₂ v₁ ⇓ v"], "e₁ |> e₂ ⇓ v"),
            self.rule("And", &["e₁ ⇓ true", "e₂ ⇓ v"], "e₁ && e₂ ⇓ v"),
            self.rule("And", &["e₁ ⇓ false"], "e₁ && e₂ ⇓ false"),
            self.rule("Or", &["e₁ ⇓ true"], "e₁ || e₂ ⇓ true"),
            self.rule("Or", &["e₁ ⇓ false", "e₂ ⇓ v"], "e₁ || e₂ ⇓ v"),
        ];
        RuleSection::new("Operators", rules).note("`Div` and `Mod` need a divisor other than 0.")
    }

    fn data(&self) -> RuleSection {
        let mut rules = match (self.by_value, self.substitutes()) {
            (true, _) => vec![
                self.rule("Record", &["e₁ ⇓ v₁", "…", "eₙ ⇓ vₙ"], "{l₁=e₁, …, lₙ=eₙ} ⇓ {l₁=v₁, …, lₙ=vₙ}"),
                self.rule("Union", &["e ⇓ v"], "[l=e] ⇓ [l=v]"),
                self.rule("Cons", &["e₁ ⇓ v₁", "e₂ ⇓ v₂"], "e₁ :: e₂ ⇓ v₁ :: v₂"),
                self.rule("Data", &["e ⇓ v"], "C e ⇓ C v"),
            ],
            (false, true) => vec![self.rule("Data", &[], "C ⇓ C")],
            (false, false) => vec![
                self.rule("Record", &[], "{l=e, …} ⇓ {l=⟨e, ρ⟩, …}"),
                self.rule("Union", &[], "[l=e] ⇓ [l=⟨e, ρ⟩]"),
                self.rule("Cons", &[], "e₁ :: e₂ ⇓ ⟨e₁, ρ⟩ :: ⟨e₂, ρ⟩"),
                self.rule("Data", &[], "C e ⇓ C ⟨e, ρ⟩"),
            ],
        };
        let (part, then) = (self.part(), if self.by_value { vec![] } else { vec![self.forcing()] });
        let (record, union) = (format!("e ⇓ {{…, l={part}, …}}"), format!("e ⇓ [l={part}]"));
        rules.extend([
            self.rule("Proj", &[&[record.as_str()], &then[..]].concat(), "#l e ⇓ v"),
            self.rule("Test", &[&format!("e ⇓ [m={part}]")], "?l e ⇓ (l ≡ m)"),
            self.rule("Extract", &[&[union.as_str()], &then[..]].concat(), "%l e ⇓ v"),
            self.binding("Case", &[], "ρ", "case e₂ of … | p => e | … ⇓ v"),
            self.rule("Fold", &["e ⇓ v"], "fold e as τ ⇓ v"),
            self.rule("Unfold", &["e ⇓ v"], "unfold e ⇓ v"),
        ]);
        RuleSection::new("Data", rules)
            .note("`Case` takes the first arm that is not refuted. Each guard that it tries is one more premise.")
    }

    fn loops(&self) -> RuleSection {
        let (repeat, count) = ("while e₁ do e₂ done ⇓ ()", "for p = e₁ to e₂ do e done ⇓ ()");
        let (turn, rest) = (self.body("ρ", "e", "m"), "for p = m + 1 to n do e done ⇓ ()");
        let rules = vec![
            self.rule("WhileTrue", &["e₁ ⇓ true", "e₂ ⇓ v", repeat], repeat),
            self.rule("WhileFalse", &["e₁ ⇓ false"], repeat),
            self.rule("For", &["e₁ ⇓ m", "e₂ ⇓ n", "m ≤ n", &turn, rest], count),
            self.rule("ForDone", &["e₁ ⇓ m", "e₂ ⇓ n", "m > n"], count),
        ];
        RuleSection::new("Loops", rules)
    }

    fn continuations(&self) -> RuleSection {
        let rules = vec![
            self.rule("Letcc", &["ρ, k ↦ ⟨E⟩ ⊢ e ⇓ v"], "letcc k in e ⇓ v"),
            self.rule("Callcc", &["e ⇓ v₁", "∅ ⊢ v₁ ⟨E⟩ ⇓ v"], "callcc e ⇓ v"),
            self.rule("Cont", &[], "⟨E⟩ ⇓ ⟨E⟩"),
            self.rule("Throw", &["e₁ ⇓ ⟨E⟩", "e₂ ⇓ v"], "e₁ e₂ ⇓ ⟨E⟩ v"),
            self.rule("Jump", &["e ⇓ ⟨E⟩ v₁", "∅ ⊢ E[v₁] ⇓ v"], "e ⇓ v"),
            self.rule("Top", &["e ⇓ v"], "e ⇓ v"),
        ];
        RuleSection::new("Continuations", rules)
            .note("`E` is what the rules between this one and the root have yet to do. `⟨E⟩ v` is an abrupt result.")
            .note("`Jump` and `Top` stand only at the root of a program with continuations, and after a `Jump`.")
    }

    fn effects(&self) -> RuleSection {
        let rules = vec![
            self.rule("Ref", &["e | σ ⇓ v | σ′", "ℓ ∉ σ′"], "ref e | σ ⇓ ℓ | σ′, ℓ ↦ v"),
            self.rule("Deref", &["e | σ ⇓ ℓ | σ′"], "!e | σ ⇓ σ′(ℓ) | σ′"),
            self.rule("Assign", &["e₁ | σ ⇓ ℓ | σ₁", "e₂ | σ₁ ⇓ v | σ₂"], "e₁ := e₂ | σ ⇓ v | σ₂[ℓ ↦ v]"),
            self.rule("Seq", &["e₁ ⇓ v₁", "e₂ ⇓ v"], "e₁; e₂ ⇓ v"),
            self.rule("Print", &["e ⇓ v", "v is printed"], "print e ⇓ ()"),
            self.rule("Fail", &["e ⇓ s", "raise (Failure s) ⇓ r"], "failwith e ⇓ r"),
            self.rule("Ret", &["e ⇓ v"], "return e ⇓ return v"),
            self.rule("Raise", &["e ⇓ v"], "raise e ⇓ raise v"),
            self.rule("Try", &["e ⇓ v"], "try e with arms ⇓ v"),
            self.rule("Catch", &["e₁ ⇓ raise v₁", &self.body("ρ", "e", "v₁")], "try e₁ with … | p => e | … ⇓ v"),
            self.rule("Abort", &["…", "eᵢ ⇓ r"], "f(e₁, …, eₙ) ⇓ r"),
        ];
        RuleSection::new("The store and control", rules)
            .production("r", &["return v", "raise v"])
            .note("Every rule threads the store `σ` through its premises, left to right.")
            .note("`Abort` passes on an operand's abrupt result `r`; so does `Catch` when every arm is refuted.")
    }
}
