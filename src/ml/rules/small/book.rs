//! The rules of the small-step strategies, as `:rules` prints them.

use super::Order;
use crate::language::{Info, Style};
use crate::view::{Inference, RuleBook, RuleSection};

/// Which orders have a frame.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Always,
    /// All but the normalising orders, which refuse effects.
    Effect,
    /// All, but a lazy order only when a pattern needs the part.
    Matched,
    /// The orders that evaluate an argument before they pass it, or that look inside every form.
    Passed,
    /// The first of those, and applicative order.
    Piped,
    /// `eager` and `lazy`.
    Continuation,
    /// The normalising orders.
    Binder,
    /// The full normalisers.
    Inside,
    /// Applicative order.
    Innermost,
}

/// The congruence rule, the frame, and who has it. `u` is an operand that has been evaluated.
const FRAMES: &[(&str, &str, Use)] = &[
    ("E-App1", "– e", Use::Always),
    ("E-App2", "u –", Use::Matched),
    ("E-Let1", "let p = – in e", Use::Matched),
    ("E-If1", "if – then e₁ else e₂", Use::Always),
    ("E-Add1", "– + e", Use::Always),
    ("E-Add2", "u + –", Use::Always),
    ("E-Sub1", "– - e", Use::Always),
    ("E-Sub2", "u - –", Use::Always),
    ("E-Mul1", "– * e", Use::Always),
    ("E-Mul2", "u * –", Use::Always),
    ("E-Div1", "– / e", Use::Always),
    ("E-Div2", "u / –", Use::Always),
    ("E-Mod1", "– mod e", Use::Always),
    ("E-Mod2", "u mod –", Use::Always),
    ("E-Cmp1", "– < e", Use::Always),
    ("E-Cmp2", "u < –", Use::Always),
    ("E-Eq1", "– = e", Use::Always),
    ("E-Eq2", "u = –", Use::Always),
    ("E-And1", "– && e", Use::Always),
    ("E-Or1", "– || e", Use::Always),
    ("E-Concat1", "– ^ e", Use::Always),
    ("E-Concat2", "u ^ –", Use::Always),
    ("E-Float1", "– +. e", Use::Always),
    ("E-Float2", "u +. –", Use::Always),
    ("E-Append1", "– @ e", Use::Always),
    ("E-Append2", "u @ –", Use::Passed),
    ("E-Pipe1", "– |> e", Use::Piped),
    ("E-Pipe2", "u |> –", Use::Piped),
    ("E-Record", "{…, l=–, …}", Use::Matched),
    ("E-Proj1", "#l –", Use::Always),
    ("E-Union1", "[l=–]", Use::Matched),
    ("E-Test1", "?l –", Use::Always),
    ("E-Extract1", "%l –", Use::Always),
    ("E-Cons1", "– :: e", Use::Matched),
    ("E-Cons2", "u :: –", Use::Matched),
    ("E-Data1", "C –", Use::Matched),
    ("E-Case1", "case – of arms", Use::Matched),
    ("E-Case2", "case u of … | – | …", Use::Always),
    ("E-When1", "_ when – => e", Use::Always),
    ("E-For1", "for i = – to e₁ do e₂ done", Use::Always),
    ("E-For2", "for i = u to – do e done", Use::Always),
    ("E-Seq1", "–; e", Use::Always),
    ("E-Ref1", "ref –", Use::Effect),
    ("E-Deref1", "!–", Use::Effect),
    ("E-Assign1", "– := e", Use::Effect),
    ("E-Assign2", "u := –", Use::Effect),
    ("E-Ret1", "return –", Use::Effect),
    ("E-Raise1", "raise –", Use::Effect),
    ("E-Try1", "try – with arms", Use::Effect),
    ("E-Fail1", "failwith –", Use::Effect),
    ("E-Print1", "print –", Use::Effect),
    ("E-Callcc1", "callcc –", Use::Continuation),
    ("E-Reset1", "reset –", Use::Continuation),
    ("E-Lam1", "λp. –", Use::Binder),
    ("E-Let2", "let p = u in –", Use::Inside),
    ("E-If2", "if u then – else e", Use::Inside),
    ("E-If3", "if u then u′ else –", Use::Inside),
    ("E-And2", "u && –", Use::Inside),
    ("E-Or2", "u || –", Use::Inside),
    ("E-Seq2", "u; –", Use::Inside),
    ("E-When2", "_ when u => –", Use::Inside),
    ("E-For3", "for i = u to u′ do – done", Use::Inside),
    ("E-While1", "while – do e done", Use::Innermost),
    ("E-While2", "while u do – done", Use::Innermost),
    ("E-Rec1", "rec x = –", Use::Innermost),
    ("E-Fold1", "fold – as τ", Use::Innermost),
    ("E-Unfold1", "unfold –", Use::Innermost),
];

pub(super) fn rules(info: &Info, order: Order, style: Style) -> RuleBook {
    let mut sections = vec![values(order), contexts(order, style), axioms(order)];
    if !order.normalises() {
        sections.push(effects(order));
    }
    if order.has_continuations() {
        sections.push(continuations());
    }
    RuleBook { title: format!("{}: {}", info.name, info.summary), sections }
}

fn values(order: Order) -> RuleSection {
    let section = |heading, judgment| RuleSection::new(heading, vec![Inference::written("Val", &[], judgment)]);
    let with_parts = |part: &str| {
        let compound =
            [format!("{{l={part}, …}}"), format!("[l={part}]"), format!("{part} :: {part}"), format!("C {part}")];
        ["n", "true", "false", "r", "c", "s", "λp. e", "ℓ", "[]", "C"]
            .map(String::from)
            .into_iter()
            .chain(compound)
            .collect::<Vec<_>>()
    };
    match order {
        Order::Eager => section("Values", "v val").production("v", &with_parts("v")),
        Order::Lazy => section("Values", "v val").production("v", &with_parts("e")),
        Order::Need => section("Values", "v val")
            .production("v", &with_parts("a"))
            .production("a", &["x", "v"])
            .note("Here `x` is a thunk in the heap `H`. One that holds a value gives it without a step."),
        Order::Head => section("Head normal forms", "v normal")
            .production("v", &["λp. v", "x e₁ … eₙ"])
            .note("Data, and a primitive that waits for a variable, are left as they are."),
        Order::Normal | Order::Applicative => section("Normal forms", "v normal")
            .production("v", &["λp. v", "x v₁ … vₙ"])
            .note("Data, and a primitive that waits for a variable, are normal if their parts are."),
    }
}

fn contexts(order: Order, style: Style) -> RuleSection {
    let has = |usage: Use| match usage {
        Use::Always | Use::Matched => true,
        Use::Effect => !order.normalises(),
        Use::Passed => matches!(order, Order::Eager | Order::Normal | Order::Applicative),
        Use::Piped => matches!(order, Order::Eager | Order::Applicative),
        Use::Continuation => order.has_continuations(),
        Use::Binder => order.normalises(),
        Use::Inside => matches!(order, Order::Normal | Order::Applicative),
        Use::Innermost => order == Order::Applicative,
    };
    let on_demand = |usage: Use| usage == Use::Matched && matches!(order, Order::Lazy | Order::Need | Order::Head);
    let frames = || FRAMES.iter().filter(|(.., usage)| has(*usage));
    let filled = |frame: &str, usage: Use, hole: &str| {
        let operand = if on_demand(usage) { "e′" } else { "v" };
        let frame = frame.replace("u′", "v′").replace("u ", &format!("{operand} ")).replace("u;", "v;");
        frame.replace('–', hole)
    };
    let forms = |hole: &str| frames().map(|(_, frame, usage)| filled(frame, *usage, hole)).collect::<Vec<_>>();
    let mut section = match style {
        Style::Sos => {
            let congruence = |&(name, frame, usage): &(&str, &str, Use)| {
                let conclusion = format!("{} ⟶ {}", filled(frame, usage, "t"), filled(frame, usage, "t′"));
                let demand = on_demand(usage).then_some("a pattern needs t");
                Inference::written(name, &demand.into_iter().chain(["t ⟶ t′"]).collect::<Vec<_>>(), &conclusion)
            };
            RuleSection::new("Congruences", frames().map(congruence).collect())
        }
        Style::Context => RuleSection::new("Contexts", vec![Inference::written("E-Ctx", &["e ⟶ e′"], "E[e] ⟶ E[e′]")])
            .production("E", &[vec!["□".into()], forms("E")].concat()),
        Style::Frames | Style::Machine => {
            RuleSection::new("Frames", vec![Inference::written("E-Cong", &["e ⟶ e′"], "F[e] ⟶ F[e′]")])
                .production("F", &forms("–"))
        }
    };
    if style == Style::Machine {
        section = section.production("K", &["ε", "K; F"]).note(
            "Between steps the machine pushes, from `K ▷ F[e]` to `K; F ▷ e`, and pops, from `K; F ◁ v` to \
             `K ▷ F[v]`. Neither is counted.",
        );
    }
    if order == Order::Need && style == Style::Sos {
        let premise = "t | H ⟶ t′ | H′";
        section.rules.push(Inference::written("E-Force", &[premise], "x | H, x ↦ t ⟶ x | H′, x ↦ t′"));
    }
    section
        .note("`<` stands for each of the four comparisons, `=` for `<>` too, and `+.` for each float operator.")
        .note(match order {
            Order::Eager => "Operands are evaluated left to right, and a record's fields as written.",
            Order::Lazy | Order::Head => LAZY_FRAMES,
            Order::Need => {
                "An argument, a `let` binding, a matched term or a part of data is evaluated only when a \
                        pattern needs its shape. A thunk is evaluated in the heap, when its value is needed."
            }
            Order::Normal => {
                "The step is the one that `lazy` would take, if there is one; otherwise it is in the \
                          leftmost part that has a redex."
            }
            Order::Applicative => {
                "The step is in the leftmost part that has a redex; an axiom applies only to a term \
                               whose parts have none."
            }
        })
}

const LAZY_FRAMES: &str = "An argument, a `let` binding, a matched term or a part of data is evaluated only when \
                           a pattern needs its shape.";

fn axioms(order: Order) -> RuleSection {
    let rule = Inference::written;
    // What is bound or taken apart: a value, a thunk or a value, or any term.
    let a = match order {
        Order::Eager | Order::Applicative => "v",
        Order::Need => "a",
        _ => "t",
    };
    let binding = |name: &str, premises: &[&str], redex: &str| match order {
        Order::Need => rule(name, premises, &format!("{} | H ⟶ e[p := x] | H, x ↦ t", redex.replace('@', "t"))),
        _ => rule(name, premises, &format!("{} ⟶ e[p := {a}]", redex.replace('@', a))),
    };
    let arithmetic = |name: &str, sign: &str, guard: &[&str]| {
        let sum = format!("n = n₁ {sign} n₂");
        rule(name, &[guard, &[sum.as_str()]].concat(), &format!("n₁ {sign} n₂ ⟶ n"))
    };
    let mut rules = vec![
        binding("E-Beta", &[], "(λp. e) @"),
        binding("E-Let", &[], "let p = @ in e"),
        match order {
            Order::Need => rule("E-Rec", &[], "rec y = e | H ⟶ x | H, x ↦ e[y := x]"),
            _ => rule("E-Rec", &[], &format!("rec x = {a} ⟶ {a}[x := rec x = {a}]")),
        },
        rule("E-IfTrue", &[], "if true then e₁ else e₂ ⟶ e₁"),
        rule("E-IfFalse", &[], "if false then e₁ else e₂ ⟶ e₂"),
        arithmetic("E-Add", "+", &[]),
        arithmetic("E-Sub", "-", &[]),
        arithmetic("E-Mul", "*", &[]),
        arithmetic("E-Div", "/", &["n₂ ≠ 0"]),
        arithmetic("E-Mod", "mod", &["n₂ ≠ 0"]),
        rule("E-Cmp", &["b = (n₁ < n₂)"], "n₁ < n₂ ⟶ b"),
        rule("E-Eq", &["b = (v₁ ≡ v₂)"], "v₁ = v₂ ⟶ b"),
    ];
    if order != Order::Eager {
        rules.push(rule("E-Eq", &[], "t₁ :: t₂ = t₃ :: t₄ ⟶ t₁ = t₃ && t₂ = t₄"));
    }
    rules.extend([
        rule("E-And", &[], "true && e ⟶ e"),
        rule("E-And", &[], "false && e ⟶ false"),
        rule("E-Or", &[], "true || e ⟶ true"),
        rule("E-Or", &[], "false || e ⟶ e"),
        rule("E-Proj", &[], &format!("#l {{…, l={a}, …}} ⟶ {a}")),
        rule("E-Test", &["b = (l ≡ m)"], &format!("?l [m={a}] ⟶ b")),
        rule("E-Extract", &[], &format!("%l [l={a}] ⟶ {a}")),
        binding("E-Case", &["the earlier arms are refuted"], "case @ of … | p => e | …"),
        rule(
            "E-Guard",
            &["the earlier arms are refuted"],
            &format!("case {a} of … | p when g => e | arms ⟶ case {a} of _ when g[p := {a}] => e[p := {a}] | arms"),
        ),
        rule("E-Concat", &["s = s₁ s₂"], "s₁ ^ s₂ ⟶ s"),
        rule("E-Float", &["r = r₁ + r₂"], "r₁ +. r₂ ⟶ r"),
        rule("E-Append", &[], &format!("[{a}₁, …, {a}ₙ] @ {a} ⟶ {a}₁ :: … :: {a}ₙ :: {a}")),
        rule("E-Pipe", &[], &format!("{a}₁ |> {a}₂ ⟶ {a}₂ {a}₁")),
        rule("E-While", &[], "while e₁ do e₂ done ⟶ if e₁ then (e₂; while e₁ do e₂ done) else ()"),
        rule("E-For", &["n₁ ≤ n₂", "n = n₁ + 1"], "for i = n₁ to n₂ do e done ⟶ e[i := n₁]; for i = n to n₂ do e done"),
        rule("E-ForDone", &["n₁ > n₂"], "for i = n₁ to n₂ do e done ⟶ ()"),
        rule("E-Fold", &[], "fold e as τ ⟶ e"),
        rule("E-Unfold", &[], "unfold e ⟶ e"),
        rule("E-Seq", &[], "v; e ⟶ e"),
    ]);
    if order == Order::Need {
        rules.push(rule("E-Share", &[], "t₁ :: t₂ | H ⟶ x₁ :: x₂ | H, x₁ ↦ t₁, x₂ ↦ t₂"));
    }
    let section = RuleSection::new("Axioms", rules)
        .note("`e[p := v]` is defined only if the pattern `p` matches. An arm whose guard is `false` is refuted.")
        .note("`r` is a float, `c` a character and `s` a string; `<` orders these too.");
    match order {
        Order::Eager => section,
        Order::Need => section.note("Records and unions go as `::` does. A value or a thunk needs no new thunk."),
        _ => section.note("Records and unions are compared as `::` is."),
    }
}

fn effects(order: Order) -> RuleSection {
    let rule = Inference::written;
    let rules = vec![
        rule("E-Ref", &["ℓ ∉ σ"], "ref v | σ ⟶ ℓ | σ, ℓ ↦ v"),
        rule("E-Deref", &[], "!ℓ | σ ⟶ σ(ℓ) | σ"),
        rule("E-Assign", &[], "ℓ := v | σ ⟶ v | σ[ℓ ↦ v]"),
        rule("E-Print", &["s is the text of v, and a line end"], "print v | out ⟶ () | out s"),
        rule("E-Fail", &[], "failwith s ⟶ raise (Failure s)"),
        rule("E-Ret", &[], "E[return v] ⟶ v"),
        rule("E-Try", &[], "try v with arms ⟶ v"),
        rule("E-Catch", &["E′ has no try"], "E[try E′[raise v] with … | p => e | …] ⟶ E[e[p := v]]"),
        rule("E-Catch", &["E′ has no try", "every arm is refuted"], "E[try E′[raise v] with arms] ⟶ E[raise v]"),
    ];
    let section = RuleSection::new("The store and control", rules)
        .note("Every other rule passes the store `σ` and the printed text `out` on unchanged.")
        .note(
            "If the arm that `E-Catch` finds has a guard, the `try` becomes a `case` whose last arm raises `v` again.",
        )
        .note("`E-Ret` and `E-Catch` rewrite the whole term, so no congruence lifts them; `E` is any stack of frames.");
    match order {
        Order::Lazy => section.note("`let r = ref 0 in …` copies the `ref 0`, so each use of `r` makes a new cell."),
        _ => section,
    }
}

fn continuations() -> RuleSection {
    let rule = Inference::written;
    let rules = vec![
        rule("E-Letcc", &[], "E[letcc k in e] ⟶ E[e[k := ⟨E⟩]]"),
        rule("E-Callcc", &[], "E[callcc v] ⟶ E[v ⟨E⟩]"),
        rule("E-Throw", &["letcc or callcc made ⟨E′⟩"], "E[⟨E′⟩ v] ⟶ E′[v]"),
        rule("E-Shift", &["E′ has no reset"], "E[reset E′[shift k in e]] ⟶ E[reset e[k := ⟨E′⟩]]"),
        rule("E-Resume", &["shift made ⟨E⟩"], "⟨E⟩ v ⟶ reset E[v]"),
        rule("E-Reset", &[], "reset v ⟶ v"),
    ];
    RuleSection::new("Continuations", rules).note("A continuation `⟨E⟩` is a value, and is applied as a function is.")
}
