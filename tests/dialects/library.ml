let order = compare
open List
open Printf
let ints l = print_endline (String.concat " " (map string_of_int l))
let attempt f =
  try f () with
  | Failure s -> printf "Failure %s\n" s
  | Invalid_argument s -> printf "Invalid_argument %s\n" s
  | Not_found -> print_endline "Not_found"
  | Exit -> print_endline "Exit"
  | Match_failure _ -> print_endline "Match_failure"
let () = iter attempt [
    (fun () -> ints (tl [])); (fun () -> ints [nth [1] 1]); (fun () -> ints [nth [1] (-1)]);
    (fun () -> ints (map2 ( + ) [1] [])); (fun () -> ignore (combine [1] [])); (fun () -> ints (init (-1) succ));
    (fun () -> ints [int_of_string "1 "]); (fun () -> ignore (float_of_string "x")); (fun () -> ignore (bool_of_string ""));
    (fun () -> ignore (String.sub "ab" 1 2)); (fun () -> ignore (Char.chr 256)); (fun () -> ignore (String.make (-1) 'a'));
    (fun () -> Option.get None); (fun () -> ints [String.index "ab" 'c']); (fun () -> raise Exit);
    (fun () -> match [1] with [] -> ()); (fun () -> ignore "a".[1]); (fun () -> ignore (char_of_int (-1)))]
let noisy x = printf "<%d>" x; x
let () = ints (map noisy [1; 2; 3]); ints (init 3 noisy); ints (rev_map noisy [1; 2]); ints (filter (fun x -> noisy x > 1) [1; 2; 3])
let () = ints (fold_right (fun x l -> noisy x :: l) [1; 2; 3] []); ints (concat_map (fun x -> [noisy x; x]) [4; 5])
let () = ints (fst (partition (fun x -> noisy x > 1) [1; 2; 3])); ints (filter_map (fun x -> if noisy x = 2 then None else Some x) [1; 2; 3])
let () = ints (map snd (stable_sort (fun (a, _) (b, _) -> a - b) [2, 1; 1, 2; 2, 3; 1, 4; 0, 5]))
let () = ints (sort_uniq order [3; 1; 3; 2; 1]); ints (map snd (remove_assoc 1 [0, 0; 1, 1; 1, 2]))
let () = ints (map int_of_string ["-12"; "+3"; "0x10"; "1_0"; "0b11"]); ints [Char.compare 'a' 'd'; order 'a' 'd'; order "b" "abc"]
let () = iter (fun x -> print_float x; print_char ' ') [1.; -0.; 0.1; 1e100; 1e-5; 123456789012345.; 1. /. 3.; infinity; neg_infinity; 100.5]
let () = printf "\n[%5d|%-5d|%05d|%+d|%.2f|%8.3f|%5s|%-5s|%g|%g|%%|%c|%B]\n%!" 42 42 (-42) 7 2.675 (-1.5) "ab" "cd" 0.5 1e10 'x' true
let row = sprintf "%s=%d" "n"
let () = print_endline (row 1 ^ row 2 ^ String.trim " \t x \n" ^ String.capitalize_ascii "word" ^ Char.escaped '\n')
type t = A | B of int | C | D of int
type r = {second : int; first : int}
let () = ints [order C (B 0); order (B 9) (D 0); order A C; compare order [1] [1; 2]; order {second = 1; first = 2} {first = 1; second = 2}]
let () = printf "%b %b %b %d\n" (nan = nan) (nan < 1.) ([nan] <> [nan]) (order nan nan)
let () = ints [max 1 2; 7 / -2; 7 mod -2; truncate (-2.5); int_of_char 'A'; -8 asr 1; hd (min [2] [1; 5])]
