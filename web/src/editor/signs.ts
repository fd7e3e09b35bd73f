// Signs that are typed as in LaTeX.

export const SIGNS = new Map(
  `lambda λ  Lambda Λ  to →  rightarrow →  longrightarrow ⟶  Rightarrow ⇒  mapsto ↦  Downarrow ⇓  vdash ⊢  emptyset ∅
  langle ⟨  rangle ⟩  llbracket ⟦  rrbracket ⟧  Box □  subset ⊂  in ∈  notin ∉  ne ≠  neq ≠  le ≤  leq ≤  ge ≥  geq ≥
  equiv ≡  times ×  cdot ·  land ∧  wedge ∧  lor ∨  vee ∨  neg ¬  bot ⊥  top ⊤  forall ∀  exists ∃  ell ℓ
  alpha α  beta β  gamma γ  delta δ  epsilon ε  kappa κ  mu μ  pi π  rho ρ  sigma σ  tau τ  phi φ  omega ω
  Gamma Γ  Delta Δ  Sigma Σ  Omega Ω`
    .trim()
    .split(/\s{2,}/)
    .map((pair) => pair.split(" ") as [string, string]),
);

/**
 * The sign that the end of a text spells, and how much of it does. A space must follow, since `\to. to` is a function;
 * only `\lambda` needs none.
 */
export function signAtEnd(before: string): { length: number; sign: string } | null {
  const [whole, name, space] = /\\([A-Za-z]+)( ?)$/.exec(before) ?? [];
  const sign = SIGNS.get(name ?? "");
  return whole && sign && (space || name === "lambda") ? { length: whole.length, sign: sign + space } : null;
}

export function withSigns(input: HTMLInputElement): HTMLInputElement {
  input.addEventListener("input", () => {
    const at = input.selectionStart ?? 0;
    const found = signAtEnd(input.value.slice(0, at));
    if (found) input.setRangeText(found.sign, at - found.length, at, "end");
  });
  return input;
}
