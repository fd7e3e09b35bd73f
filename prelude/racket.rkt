;; The part of Racket's library that is not primitive. It is loaded when the `racket` notation is first used.
;; A name that starts with % is a helper.

;; Functions

(define (identity x) x)
(define (const x) (lambda arguments x))
(define (negate f) (lambda arguments (not (apply f arguments))))
(define (compose f . others)
  (if (null? others) f (let ([g (apply compose others)]) (lambda arguments (f (apply g arguments))))))

;; Numbers

(define pi 3.141592653589793)
(define (sqr x) (* x x))
(define (natural? x) (and (exact-integer? x) (>= x 0)))
(define (exact-nonnegative-integer? x) (natural? x))
(define (exact-round x) (inexact->exact (round x)))
(define (gcd . numbers) (foldl %gcd 0 numbers))
(define (%gcd a b) (if (zero? b) (abs a) (%gcd b (remainder a b))))
(define (lcm . numbers) (foldl (lambda (a b) (if (zero? a) (abs a) (quotient (abs (* a b)) (%gcd a b)))) 1 numbers))
(define (boolean=? a b) (if (and (boolean? a) (boolean? b)) (eq? a b) (error 'boolean=? "expected booleans")))

;; Lists

(define (list-tail l n) (if (zero? n) l (list-tail (cdr l) (sub1 n))))
(define (list-ref l n) (car (list-tail l n)))
(define (drop l n) (list-tail l n))
(define (take l n) (if (zero? n) '() (cons (car l) (take (cdr l) (sub1 n)))))
(define (take-right l n) (drop l (- (length l) n)))
(define (drop-right l n) (take l (- (length l) n)))
(define (last l) (if (null? (cdr l)) (car l) (last (cdr l))))
(define (list* first . others) (if (null? others) first (cons first (apply list* others))))
(define (make-list n v) (build-list n (lambda (i) v)))
(define (build-list n f) (if (natural? n) (map f (range n)) (error 'build-list "expected a natural number")))

;; The end is left out.
(define (range . bounds)
  (match bounds
    [(list end) (range 0 end 1)]
    [(list start end) (range start end 1)]
    [(list start end step)
     (if (if (< step 0) (> start end) (< start end)) (cons start (range (+ start step) end step)) '())]))

(define (flatten tree)
  (cond [(null? tree) '()]
        [(pair? tree) (append (flatten (car tree)) (flatten (cdr tree)))]
        [else (list tree)]))

(define (add-between l v)
  (if (or (null? l) (null? (cdr l))) l (cons (car l) (cons v (add-between (cdr l) v)))))

;; Searching

(define (memf found? l) (cond [(null? l) #f] [(found? (car l)) l] [else (memf found? (cdr l))]))
(define (member v l) (memf (lambda (x) (equal? v x)) l))
(define (memq v l) (memf (lambda (x) (eq? v x)) l))
(define (memv v l) (memq v l))
(define (member? v l) (pair? (member v l)))
(define (findf found? l) (let ([tail (memf found? l)]) (and tail (car tail))))
(define (assf found? l) (findf (lambda (pair) (found? (car pair))) l))
(define (assoc key l) (assf (lambda (x) (equal? key x)) l))
(define (assq key l) (assf (lambda (x) (eq? key x)) l))
(define (assv key l) (assq key l))
(define (index-of l v) (let ([tail (member v l)]) (and tail (- (length l) (length tail)))))

(define (remove v l) (cond [(null? l) '()] [(equal? v (car l)) (cdr l)] [else (cons (car l) (remove v (cdr l)))]))
(define (remove* vs l) (filter-not (lambda (x) (member x vs)) l))
(define (remove-duplicates l) (if (null? l) '() (cons (car l) (remove-duplicates (remove* (list (car l)) (cdr l))))))

;; Functions on each element. Given several lists, they take an element from each.

(define (map f l . others) (if (null? others) (%map f l) (%map (%spread f) (%rows (cons l others)))))
(define (%map f l) (if (null? l) '() (cons (f (car l)) (%map f (cdr l)))))

(define ((%spread f) row) (apply f row))
(define (%rows lists)
  (cond [(%andmap null? lists) '()]
        [(%ormap null? lists) (error "all lists must have same size")]
        [else (cons (%map car lists) (%rows (%map cdr lists)))]))

(define (for-each f . lists) (void (apply map f lists)))
(define (append-map f . lists) (apply append (apply map f lists)))
(define (filter-map f . lists) (filter identity (apply map f lists)))
(define (count counts? . lists) (length (apply filter-map counts? lists)))

(define (filter keep? l)
  (cond [(null? l) '()]
        [(keep? (car l)) (cons (car l) (filter keep? (cdr l)))]
        [else (filter keep? (cdr l))]))

(define (filter-not drop? l) (filter (negate drop?) l))
(define (takef l keep?) (if (and (pair? l) (keep? (car l))) (cons (car l) (takef (cdr l) keep?)) '()))
(define (dropf l drop?) (if (and (pair? l) (drop? (car l))) (dropf (cdr l) drop?) l))

(define (andmap f l . others) (if (null? others) (%andmap f l) (%andmap (%spread f) (%rows (cons l others)))))
(define (%andmap f l) (cond [(null? l) #t] [(null? (cdr l)) (f (car l))] [else (and (f (car l)) (%andmap f (cdr l)))]))

(define (ormap f l . others) (if (null? others) (%ormap f l) (%ormap (%spread f) (%rows (cons l others)))))
(define (%ormap f l) (if (null? l) #f (or (f (car l)) (%ormap f (cdr l)))))

;; The function gets the element first: (foldl f a (list x y)) is (f y (f x a)).
(define (foldl f start l . others)
  (if (null? others) (%foldl f start l) (%foldl (%spread-before f) start (%rows (cons l others)))))
(define (%foldl f start l) (if (null? l) start (%foldl f (f (car l) start) (cdr l))))

;; (foldr f a (list x y)) is (f x (f y a)).
(define (foldr f start l . others)
  (if (null? others) (%foldr f start l) (%foldr (%spread-before f) start (%rows (cons l others)))))
(define (%foldr f start l) (if (null? l) start (f (car l) (%foldr f start (cdr l)))))

(define ((%spread-before f) row last) (apply f (append row (list last))))

(define (argmin f l) (cdr (foldl (lambda (x best) (let ([y (f x)]) (if (< y (car best)) (cons y x) best)))
                                 (cons (f (car l)) (car l))
                                 (cdr l))))
(define (argmax f l) (argmin (lambda (x) (- (f x))) l))

;; A stable merge sort.
(define (sort l before?)
  (define (merge a b)
    (cond [(null? a) b]
          [(null? b) a]
          [(before? (car b) (car a)) (cons (car b) (merge a (cdr b)))]
          [else (cons (car a) (merge (cdr a) b))]))
  (define half (quotient (length l) 2))
  (if (zero? half) l (merge (sort (take l half) before?) (sort (drop l half) before?))))

;; Strings

(define (string-join strings . separator)
  (apply string-append (add-between strings (if (null? separator) " " (car separator)))))
(define (make-string n character) (list->string (make-list n character)))
(define (build-string n f) (list->string (build-list n f)))
(define (symbol<? a b) (string<? (symbol->string a) (symbol->string b)))

;; The teaching languages

(define-struct posn (x y) #:transparent)

;; Checks that call a function

(define (check-pred holds? v) (check-not-false (holds? v)))
(define (check-satisfied v holds?) (check-pred holds? v))
(define (check-not-exn thunk) (void (thunk)))
(define (check-exn expected? thunk)
  (unless (with-handlers ([(const #t) expected?]) (thunk) #f)
    (error "the expected exception was not raised")))
(define (%check-error thunk) (check-exn exn:fail? thunk))
