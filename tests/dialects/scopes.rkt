#lang racket
;; A value that refers to itself, and one that is used by a function defined before it
(define (memoize f)
  (let ([table '()])
    (lambda (n)
      (cond [(assv n table) => cdr]
            [else (let ([result (f n)]) (set! table (cons (cons n result) table)) result)]))))
(define fib (memoize (lambda (n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))))
(displayln (fib 60))
(define (scaled x) (* x factor))
(define factor 3)
(displayln (scaled 5))

(define ones (cons 1 (lambda () ones)))
(displayln (car ((cdr ((cdr ones))))))

;; Names hide forms and library functions
(define (rest list) (cons 'mine list))
(displayln (rest 1))
(displayln (let ([if list] [map 2]) (if 1 map 3)))
(displayln (map add1 '(1 2)))

(define ((adder a) b . more) (apply + a b more))
(displayln ((adder 1) 2 3 4))
(displayln ((lambda all all)))

(define (parity n)
  (define (is-even? n) (if (= n 0) yes (is-odd? (- n 1))))
  (define (is-odd? n) (if (= n 0) 'odd (is-even? (- n 1))))
  (define yes 'even)
  (display "working ")
  (is-even? n))
(displayln (list (parity 4) (parity 3)))
(displayln (letrec ([e? (λ (n) (or (= n 0) (o? (- n 1))))] [o? (λ (n) (and (> n 0) (e? (- n 1))))]) (e? 9)))
(displayln (local [(define a 1) (define (f) (+ a b)) (define b 2)] (f)))

;; Assigned parameters, loop variables and functions
(define (counters)
  (let loop ([i 0] [made '()])
    (if (= i 2) made (loop (+ i 1) (cons (lambda () (set! i (+ i 10)) i) made)))))
(define cs (counters))
(displayln (list ((car cs)) ((car cs)) ((cadr cs))))
(define (greet) "hello")
(define (twice) (string-append (greet) (greet)))
(set! greet (lambda () "bye"))
(displayln (twice))
(displayln (let ([a 1] [b 2]) (set! a (+ a b)) (let* ([a (* a 2)] [c a]) (set! c 0) (list a b c))))
(displayln (list (cond [#f 1]) (cond [(memv 2 '(1 2))] [else 0]) (when #f 1) (case 5 [(1) 'one]) (case "a" [("a") 'text])))
(displayln (case '(1 2) [((1 2) x) 'pair] [else 'other]))
