; Evaluation contexts, and a control operator that needs them.
; Run it with:  stepl examples/contexts.sexp

; Each step splits the term into a context E and a redex, and rewrites the redex.
:step (* (+ 1 2) (+ 3 4))
:next
:why

; One rule, E-Ctx, does the work of all these congruence rules.
:set style sos
:derive (* (* (+ 1 2) 3) 4)
:set style context

; return is different: its step throws the context away.
:trace (+ 100 (* 2 (return (+ 1 2))))
:assert (+ 100 (return 3)) ~> 3

; Call by value is a choice of contexts: the function first, then the argument.
:trace ((lambda (x) (+ x x)) (* 2 3))
