type 'a node = {value : 'a; mutable next : 'a node option}
type ('k, 'v) table = ('k * 'v) list
type op = Add | Mul
and expr = Lit of int | Bin of op * expr * expr | Let of binding * expr | Var of name
and binding = {name : name; bound : expr}
and name = string

let rec eval (env : (name, int) table) = function
  | Lit n -> n
  | Var x -> List.assoc x env
  | Bin (Add, a, b) -> eval env a + eval env b
  | Bin (Mul, Lit 0, _) | Bin (Mul, _, Lit 0) -> 0
  | Bin (Mul, a, b) -> eval env a * eval env b
  | Let ({name; bound = b}, body) -> eval ((name, eval env b) :: env) body
let () = Printf.printf "%d\n" (eval [] (Let ({name = "x"; bound = Lit 4}, Bin (Mul, Var "x", Bin (Add, Var "x", Lit 1)))))

let rec total = function {value; next = None} -> value | {next = Some rest; value} -> value + total rest
let last = {value = 3; next = None}
let first = {value = 1; next = Some last}
let () = last.next <- Some {first with value = 20; next = None}; Printf.printf "%d\n" (total first)
let () = Printf.printf "%b %b\n" (last == last) ({last with value = 3} == last)
let word = {value = "w"; next = None}
let swap = function (x, y, true) | (y, x, false) -> x - y
let () = Printf.printf "%s %d %d\n" word.value (swap (5, 1, true)) (swap (5, 1, false))

let parity n =
  let rec even n = if n = 0 then "even" else odd (n - 1)
  and odd n = if n = 0 then "odd" else even (n - 1) in
  even n
let check n = if n > 0 then Ok n else Error (parity (-n))
let () = List.iter (fun n -> match check n with Ok n -> print_int n | Error s -> print_string s) [1; -3; 0]

exception E
let old () = raise E
exception E
let () = print_endline (try old () with E -> " new" | _ -> " old")
let cell = ref []
let () = cell := [1]; print_int (List.length !cell + List.length (Fun.id []))
let forever : int -> 'a = fun _ -> assert false
