(* The workloads for the OCaml bytecode toplevel: ocaml work.ml NAME ARG...
   fib N | tak X Y Z | ack M N | sum N | queens N | church N *)

let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)

let rec tak (x : int) y z =
  if y < x then tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y) else z

let rec ack m n =
  if m = 0 then n + 1
  else if n = 0 then ack (m - 1) 1
  else ack (m - 1) (ack m (n - 1))

let rec sum n = if n = 0 then 0 else n + sum (n - 1)

let rec safe col dist = function
  | [] -> true
  | c :: rest ->
      c <> col && c <> col + dist && c <> col - dist && safe col (dist + 1) rest

let rec place n row col placed =
  if row = n then 1
  else if col = n then 0
  else
    let here = if safe col 1 placed then place n (row + 1) 0 (col :: placed) else 0 in
    here + place n row (col + 1) placed

let rec numeral n =
  if n = 0 then fun _ x -> x
  else
    let p = numeral (n - 1) in
    fun f x -> f (p f x)

let church n = numeral n (numeral 2) (fun k -> k + 1) 0

let () =
  let args = List.map int_of_string (List.tl (List.tl (Array.to_list Sys.argv))) in
  let result =
    match (Sys.argv.(1), args) with
    | "fib", [ n ] -> fib n
    | "tak", [ x; y; z ] -> tak x y z
    | "ack", [ m; n ] -> ack m n
    | "sum", [ n ] -> sum n
    | "queens", [ n ] -> place n 0 0 []
    | "church", [ n ] -> church n
    | _ -> failwith "unknown workload"
  in
  Printf.printf "%d\n" result
