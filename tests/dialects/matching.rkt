#lang racket
(struct leaf () #:transparent)
(struct branch (left value right))
(define (describe v)
  (match v
    [0 'zero]
    [(or "yes" #\y 'y) 'agreed]
    [(? number? n) #:when (negative? n) (list 'minus (- n))]
    [(? number?) 'number]
    ['() 'empty]
    [(list (? symbol? op) (and whole (list _ _)) ) (list op whole)]
    [`(let ([,x ,e]) ,body) (list x e body)]
    [(list 'sum terms ...) (apply + terms)]
    [(or (list 1 x y) (list 2 y x)) (- x y)]
    [(list-rest a b more) more]
    [(cons a _) a]
    [(box (? (lambda (x) (memv x '(1 2))))) 'small-box]
    [(leaf) 'leaf]
    [(branch _ value (leaf)) (set! value (+ value 1)) value]
    [else else]))
(for-each (lambda (v) (writeln (describe v)))
          (list 0 0.0 #\y -4 '() '(f (1 2)) '(let ([a 1]) a) '(sum 1 2 3) '(sum 1 . 2) '(1 5 3) '(2 5 3) '(7 . 8)
                (box 2) (box 3) (leaf) (branch #f 1 (leaf)) (branch #f 1 #f) "no"))
(define (make) (branch 1 2 3))
(define b (make))
(writeln (list (equal? (make) (make)) (equal? b b) (eq? b (car (list b))) (map branch-value (list b)) (map leaf? (list b (leaf)))))
