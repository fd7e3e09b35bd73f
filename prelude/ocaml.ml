(* The library of the notation `ocaml`, apart from its primitives. Only a library can define a name
   with a dot in it. Each function calls its argument in the order in which OCaml's does. *)

exception Exit
exception End_of_file
exception Stack_overflow

let not b = if b then false else true
let fst (a, _) = a
let snd (_, b) = b
let ignore _ = ()
let ( @@ ) f x = f x
let max_int = 4611686018427387903
let min_int = -4611686018427387904
let lnot n = -n - 1
let succ n = n + 1
let pred n = n - 1
let abs n = if n < 0 then -n else n
let min a b = if a <= b then a else b
let max a b = if a >= b then a else b
let incr r = r := !r + 1
let decr r = r := !r - 1
let invalid_arg message = raise (Invalid_argument message)

let float n = float_of_int n
let truncate x = int_of_float x
let int_of_char c = Char.code c
let char_of_int n = if n < 0 || n > 255 then invalid_arg "char_of_int" else Char.chr n
let string_of_bool b = if b then "true" else "false"
let bool_of_string = function "true" -> true | "false" -> false | _ -> invalid_arg "bool_of_string"
let int_of_string s = match int_of_string_opt s with Some n -> n | None -> failwith "int_of_string"
let float_of_string s = match float_of_string_opt s with Some x -> x | None -> failwith "float_of_string"

let Fun.id x = x
let Fun.const x _ = x
let Fun.flip f x y = f y x
let Int.abs n = abs n
let Int.compare (a : int) b = compare a b
let Int.equal (a : int) b = a = b
let Int.to_string n = string_of_int n
let Float.pi = 3.141592653589793
let Float.abs x = abs_float x
let Float.sqrt x = sqrt x
let Float.of_int n = float_of_int n
let Float.to_int x = int_of_float x

(* Option *)

let Option.some x = Some x
let Option.is_some = function Some _ -> true | None -> false
let Option.is_none = function Some _ -> false | None -> true
let Option.get = function Some x -> x | None -> invalid_arg "option is None"
let Option.map f = function Some x -> Some (f x) | None -> None
let Option.bind o f = match o with Some x -> f x | None -> None
let Option.join = function Some o -> o | None -> None
let Option.iter f = function Some x -> f x | None -> ()
let Option.to_list = function Some x -> [x] | None -> []

type ('a, 'e) result = Ok of 'a | Error of 'e

(* List *)

let List.cons x l = x :: l
let rec List.compare order a b =
  match a, b with
  | [], [] -> 0
  | [], _ -> -1
  | _, [] -> 1
  | x :: xs, y :: ys -> match order x y with 0 -> List.compare order xs ys | decided -> decided
let rec List.equal same a b =
  match a, b with [], [] -> true | x :: xs, y :: ys -> same x y && List.equal same xs ys | _ -> false
let List.hd = function x :: _ -> x | [] -> failwith "hd"
let List.tl = function _ :: rest -> rest | [] -> failwith "tl"
let rec List.length = function [] -> 0 | _ :: rest -> 1 + List.length rest
let rec List.nth_opt l n =
  if n < 0 then invalid_arg "List.nth"
  else match l with [] -> None | x :: rest -> if n = 0 then Some x else List.nth_opt rest (n - 1)
let List.nth l n = match List.nth_opt l n with Some x -> x | None -> failwith "nth"
let List.append a b = a @ b
let rec List.rev_append a b = match a with [] -> b | x :: rest -> List.rev_append rest (x :: b)
let List.rev l = List.rev_append l []
let rec List.concat = function [] -> [] | l :: rest -> l @ List.concat rest
let List.flatten l = List.concat l
let List.init n f =
  let rec from i = if i = n then [] else f i :: from (i + 1) in
  if n < 0 then invalid_arg "List.init" else from 0

let rec List.iter f = function [] -> () | x :: rest -> let () = f x in List.iter f rest
let rec List.map f = function [] -> [] | x :: rest -> f x :: List.map f rest
let List.mapi f l =
  let rec from i = function [] -> [] | x :: rest -> f i x :: from (i + 1) rest in
  from 0 l
let List.iteri f l =
  let rec from i = function [] -> () | x :: rest -> let () = f i x in from (i + 1) rest in
  from 0 l
let List.rev_map f l = List.rev (List.map f l)
let List.concat_map f l = List.concat (List.map f l)
let rec List.filter_map f = function
  | [] -> []
  | x :: rest -> match f x with Some y -> y :: List.filter_map f rest | None -> List.filter_map f rest
let rec List.fold_left f acc = function [] -> acc | x :: rest -> List.fold_left f (f acc x) rest
let rec List.fold_right f l acc = match l with [] -> acc | x :: rest -> f x (List.fold_right f rest acc)

let rec List.map2 f a b =
  match a, b with [], [] -> [] | x :: xs, y :: ys -> f x y :: List.map2 f xs ys | _ -> invalid_arg "List.map2"
let rec List.iter2 f a b =
  match a, b with
  | [], [] -> ()
  | x :: xs, y :: ys -> let () = f x y in List.iter2 f xs ys
  | _ -> invalid_arg "List.iter2"
let rec List.fold_left2 f acc a b =
  match a, b with
  | [], [] -> acc
  | x :: xs, y :: ys -> List.fold_left2 f (f acc x y) xs ys
  | _ -> invalid_arg "List.fold_left2"
let rec List.for_all2 p a b =
  match a, b with
  | [], [] -> true
  | x :: xs, y :: ys -> p x y && List.for_all2 p xs ys
  | _ -> invalid_arg "List.for_all2"
let rec List.combine a b =
  match a, b with [], [] -> [] | x :: xs, y :: ys -> (x, y) :: List.combine xs ys | _ -> invalid_arg "List.combine"
let rec List.split = function
  | [] -> [], []
  | (x, y) :: rest -> let xs, ys = List.split rest in x :: xs, y :: ys

let rec List.for_all p = function [] -> true | x :: rest -> p x && List.for_all p rest
let rec List.exists p = function [] -> false | x :: rest -> p x || List.exists p rest
let rec List.mem x = function [] -> false | y :: rest -> compare y x = 0 || List.mem x rest
let rec List.find_opt p = function [] -> None | x :: rest -> if p x then Some x else List.find_opt p rest
let List.find p l = match List.find_opt p l with Some x -> x | None -> raise Not_found
let rec List.find_map f = function
  | [] -> None
  | x :: rest -> match f x with None -> List.find_map f rest | found -> found
let rec List.filter p = function
  | [] -> []
  | x :: rest -> if p x then x :: List.filter p rest else List.filter p rest
let List.find_all p l = List.filter p l
let List.filteri p l = List.filter_map Fun.id (List.mapi (fun i x -> if p i x then Some x else None) l)
let rec List.partition p = function
  | [] -> [], []
  | x :: rest ->
    let keep = p x in
    let yes, no = List.partition p rest in
    if keep then x :: yes, no else yes, x :: no

let rec List.assoc_opt key = function
  | [] -> None
  | (k, v) :: rest -> if compare k key = 0 then Some v else List.assoc_opt key rest
let List.assoc key l = match List.assoc_opt key l with Some v -> v | None -> raise Not_found
let List.mem_assoc key l = Option.is_some (List.assoc_opt key l)
let rec List.remove_assoc key = function
  | [] -> []
  | (k, _ as pair) :: rest -> if compare k key = 0 then rest else pair :: List.remove_assoc key rest

let rec List.merge order a b =
  match a, b with
  | [], rest | rest, [] -> rest
  | x :: xs, y :: ys -> if order x y <= 0 then x :: List.merge order xs b else y :: List.merge order a ys
let List.sort order l =
  let rec pairs = function a :: b :: rest -> List.merge order a b :: pairs rest | rest -> rest in
  let rec all = function [] -> [] | [sorted] -> sorted | runs -> all (pairs runs) in
  all (List.map (fun x -> [x]) l)
let List.stable_sort order l = List.sort order l
let List.sort_uniq order l =
  let rec distinct = function
    | x :: y :: rest when order x y = 0 -> distinct (x :: rest)
    | x :: rest -> x :: distinct rest
    | [] -> []
  in
  distinct (List.sort order l)

(* Char and String *)

let Char.uppercase_ascii c = if 'a' <= c && c <= 'z' then Char.chr (Char.code c - 32) else c
let Char.lowercase_ascii c = if 'A' <= c && c <= 'Z' then Char.chr (Char.code c + 32) else c
let Char.compare a b = Char.code a - Char.code b
let Char.equal (a : char) b = a = b
let Char.escaped = function
  | '\n' -> "\\n" | '\t' -> "\\t" | '\r' -> "\\r" | '\b' -> "\\b" | '\\' -> "\\\\" | '\'' -> "\\'"
  | c -> if ' ' <= c && c <= '~' then String.make 1 c else Printf.sprintf "\\%03d" (Char.code c)

let rec String.concat sep = function [] -> "" | [s] -> s | s :: rest -> s ^ sep ^ String.concat sep rest
let String.init n f =
  if n < 0 then invalid_arg "Bytes.create" else String.concat "" (List.init n (fun i -> String.make 1 (f i)))
let String.map f s = String.init (String.length s) (fun i -> f s.[i])
let String.mapi f s = String.init (String.length s) (fun i -> f i s.[i])
let String.iter f s = List.iter f (Stepl.explode s)
let String.iteri f s = List.iteri f (Stepl.explode s)
let String.fold_left f acc s = List.fold_left f acc (Stepl.explode s)
let String.fold_right f s acc = List.fold_right f (Stepl.explode s) acc
let String.for_all p s = List.for_all p (Stepl.explode s)
let String.exists p s = List.exists p (Stepl.explode s)
let String.contains s c = List.mem c (Stepl.explode s)
let String.index_opt s c =
  let rec from i = if i = String.length s then None else if s.[i] = c then Some i else from (i + 1) in
  from 0
let String.index s c = match String.index_opt s c with Some i -> i | None -> raise Not_found
let String.compare (a : string) b = compare a b
let String.equal (a : string) b = a = b
let String.capitalize_ascii s = String.mapi (fun i c -> if i = 0 then Char.uppercase_ascii c else c) s
let String.uncapitalize_ascii s = String.mapi (fun i c -> if i = 0 then Char.lowercase_ascii c else c) s
