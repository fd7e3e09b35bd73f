#lang racket
(struct point (x y) #:transparent)
(struct secret (code))
(define samples
  (list 1 -2.5 "a \"b\"\n" #\a #\space 'name (string->symbol "two words") #t '() (cons 1 2) '(1 (2 . 3) . 4)
        (box 1) (point 1 "s") (list (point 'a '(b)) 'c) (cons (point 1 2) 3) (secret 7) (list (secret 7) (void))
        ''a '(1 'b) car (box (point 1 2))))
(for-each (lambda (v) (display v) (display " | ") (write v) (display " | ") (print v) (newline)) samples)
(printf "~a and ~s and ~v~n100~~~%" "text" "text" '(1 "two"))
(displayln (format "~a+~a" 1 '(2)))
(displayln (~a "x" 1 'y))
;; An expression at the top level prints its value.
(+ 1 2)
'(a "b")
(point 1 (list 2))
(void)
"text"
