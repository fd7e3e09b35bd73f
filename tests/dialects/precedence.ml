(* A comment may hold "a string with *) in it" and '"'. *)
let say n = print_int n; print_newline ()
let () = say (List.length [fun x -> print_string ""; fun y -> y])
let () = say (-2 * -3 - -1 + - (4) mod 3)
let () = say (if 1 < 2 then 3 else 4 + 10)
let () = say (1 + if false then 1 else 2 * 5)
let a, b = if true then 1, 2 else 3, 4
let () = say (10 * a + b)
let () = say (0x1F + 0b101 + 0o17 + 1_000 + 6 land 3 lor 8 + 1 lsl 2 lsl 1)
let () = Printf.printf "%b %b\n" (1 < 2 = true) (true || false && false)
let () = Printf.printf "%b\n" ([1] @ 2 :: [3] = [1; 2; 3])
let () = say @@ List.length @@ [1; 2] @ [3]
let () = print_float (-. 2. ** 2. +. 1e2); print_newline ()
let ( |>> ) x f = f (f x)
let ( *! ) a b = a * b + 1
let ( ^^^ ) a b = a - b
let () = say (2 + 3 *! 4 |>> succ); say (9 ^^^ 4 ^^^ 2)
let r = ref 0
let () = if !r = 0 then r := 5; r:=!r+1; say !r
let () = if false then if true then say 1 else say 2
let f = function
  | 0 -> print_string "zero ";
  | 1 | 2 as n when n > 1 -> print_string "two ";
  | _ -> begin end
let () = f 0; f 1; f 2; print_newline ();;
let g = fun (x, _) [y] ((z : int) as w) -> x + y + z + w in say (g (1, ()) [2] 3);;
let class_of = function 'a' .. 'z' | 'A' .. 'Z' -> "letter" | '0' .. '9' -> "digit" | '\'' | '"' -> "quote" | _ -> "other"
let () = String.iter (fun c -> print_string (class_of c ^ " ")) "aZ5'\"-"; print_newline ()
let fold, case, fn, ref', return = 1, 2, 3, 4, 5
let () = say (fold + case + fn + ref' + return)
let () = print_string "one \
                       line\x41\066\t|it’s “so”\n"; say (String.length "é")
let ( + ) a b = a * b
let () = say (3 + 4)
