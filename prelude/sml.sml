(* The library of the notation `sml`, apart from its primitives. Only a library can define a name
   with a dot in it. Each function calls its argument in the order that the Basis Library gives. *)

exception Empty and Option and Bind and ListPair.UnequalLengths
datatype order = LESS | EQUAL | GREATER

fun not b = if b then false else true
fun ignore _ = ()
fun (f o g) x = f (g x)
fun x before () = x

(* Options *)

fun isSome (SOME _) = true | isSome NONE = false
fun valOf (SOME x) = x | valOf NONE = raise Option
fun getOpt (SOME x, _) = x | getOpt (NONE, default) = default
fun Option.map f (SOME x) = SOME (f x) | Option.map _ NONE = NONE
fun Option.mapPartial f (SOME x) = f x | Option.mapPartial _ NONE = NONE
fun Option.join (SOME inner) = inner | Option.join NONE = NONE
val Option.isSome = isSome and Option.valOf = valOf and Option.getOpt = getOpt

(* Lists *)

fun null [] = true | null _ = false
fun hd (x :: _) = x | hd [] = raise Empty
fun tl (_ :: rest) = rest | tl [] = raise Empty
fun length [] = 0 | length (_ :: rest) = 1 + length rest
fun List.revAppend ([], ys) = ys | List.revAppend (x :: xs, ys) = List.revAppend (xs, x :: ys)
fun rev xs = List.revAppend (xs, [])
fun map _ [] = [] | map f (x :: rest) = f x :: map f rest
fun app _ [] = () | app f (x :: rest) = let val () = f x in app f rest end
fun foldl _ acc [] = acc | foldl f acc (x :: rest) = foldl f (f (x, acc)) rest
fun foldr _ acc [] = acc | foldr f acc (x :: rest) = f (x, foldr f acc rest)
val List.null = null and List.hd = hd and List.tl = tl and List.length = length and List.rev = rev
val List.map = map and List.app = app and List.foldl = foldl and List.foldr = foldr

fun List.last [] = raise Empty | List.last [x] = x | List.last (_ :: rest) = List.last rest
fun List.getItem [] = NONE | List.getItem (x :: rest) = SOME (x, rest)
fun List.drop (xs, 0) = xs
  | List.drop ([], _) = raise Subscript
  | List.drop (_ :: rest, n) = List.drop (rest, n - 1)
fun List.take (_, 0) = []
  | List.take ([], _) = raise Subscript
  | List.take (x :: rest, n) = x :: List.take (rest, n - 1)
fun List.nth (xs, n) = case List.drop (xs, n) of x :: _ => x | [] => raise Subscript
fun List.concat [] = [] | List.concat (xs :: rest) = xs @ List.concat rest
fun List.mapPartial _ [] = []
  | List.mapPartial f (x :: rest) =
    case f x of SOME y => y :: List.mapPartial f rest | NONE => List.mapPartial f rest
fun List.find _ [] = NONE | List.find p (x :: rest) = if p x then SOME x else List.find p rest
fun List.filter _ [] = []
  | List.filter p (x :: rest) = if p x then x :: List.filter p rest else List.filter p rest
fun List.partition _ [] = ([], [])
  | List.partition p (x :: rest) =
    let val keep = p x
        val (yes, no) = List.partition p rest
    in if keep then (x :: yes, no) else (yes, x :: no) end
fun List.exists _ [] = false | List.exists p (x :: rest) = p x orelse List.exists p rest
fun List.all _ [] = true | List.all p (x :: rest) = p x andalso List.all p rest
fun List.tabulate (n, f) =
    let fun from i = if i = n then [] else f i :: from (i + 1)
    in if n < 0 then raise Size else from 0 end

fun ListPair.zip (x :: xs, y :: ys) = (x, y) :: ListPair.zip (xs, ys) | ListPair.zip _ = []
fun ListPair.zipEq (xs, ys) = if length xs = length ys then ListPair.zip (xs, ys) else raise ListPair.UnequalLengths
fun ListPair.unzip pairs = (map (fn (x, _) => x) pairs, map (fn (_, y) => y) pairs)
fun ListPair.map f lists = map f (ListPair.zip lists)
fun ListPair.app f lists = app f (ListPair.zip lists)
fun ListPair.all p lists = List.all p (ListPair.zip lists)
fun ListPair.allEq p (xs, ys) = length xs = length ys andalso ListPair.all p (xs, ys)
fun ListPair.exists p lists = List.exists p (ListPair.zip lists)
fun ListPair.foldl f start lists = foldl (fn ((x, y), acc) => f (x, y, acc)) start (ListPair.zip lists)
fun ListPair.foldr f start lists = foldr (fn ((x, y), acc) => f (x, y, acc)) start (ListPair.zip lists)

(* Numbers *)

fun Int.compare (a : int, b) = if a < b then LESS else if a > b then GREATER else EQUAL
fun Int.min (a : int, b) = if a < b then a else b
fun Int.max (a : int, b) = if a > b then a else b
fun Int.abs (n : int) = abs n
fun Int.sign n = if n < 0 then ~1 else if n > 0 then 1 else 0
fun Int.quot (a, b) = Int.sign a * Int.sign b * (abs a div abs b)
fun Int.rem (a, b) = a - b * Int.quot (a, b)

fun Real.== (a : real, b) = a <= b andalso a >= b
fun Real.compare (a : real, b) = if a < b then LESS else if a > b then GREATER else if a <= b then EQUAL else raise Domain
fun Real.min (a : real, b) = if a < b orelse not (b <= b) then a else b
fun Real.max (a : real, b) = if a > b orelse not (b <= b) then a else b
fun Real.abs (x : real) = abs x
val Real.fromInt = real and Real.floor = floor and Real.ceil = ceil and Real.round = round and Real.trunc = trunc
val Math.pi = 3.141592653589793 and Math.e = 2.718281828459045
fun Math.pow (x, y) = Stepl.pow x y

fun Bool.toString b = if b then "true" else "false"

(* Characters and strings *)

fun Char.isUpper c = #"A" <= c andalso c <= #"Z"
fun Char.isLower c = #"a" <= c andalso c <= #"z"
fun Char.isDigit c = #"0" <= c andalso c <= #"9"
fun Char.isAlpha c = Char.isUpper c orelse Char.isLower c
fun Char.isAlphaNum c = Char.isAlpha c orelse Char.isDigit c
fun Char.isSpace c = c = #" " orelse (#"\t" <= c andalso c <= #"\r")
fun Char.isPunct c = #"!" <= c andalso c <= #"~" andalso not (Char.isAlphaNum c)
fun Char.toUpper c = if Char.isLower c then chr (ord c - 32) else c
fun Char.toLower c = if Char.isUpper c then chr (ord c + 32) else c
fun Char.succ c = chr (ord c + 1)
fun Char.pred c = chr (ord c - 1)
fun Char.compare (a, b) = Int.compare (ord a, ord b)
fun Char.contains s c = List.exists (fn other => other = c) (explode s)
fun Char.toString c =
    if c = #"\\" orelse c = #"\"" then "\\" ^ str c
    else if #"\a" <= c andalso c <= #"\r" then "\\" ^ str (Stepl.sub "abtnvfr" (ord c - 7))
    else if c < #" " then "\\^" ^ str (chr (ord c + 64))
    else if c > #"~" then "\\127"
    else str c
val Char.ord = ord and Char.chr = chr

fun concat [] = "" | concat (s :: rest) = s ^ concat rest
fun implode cs = concat (map str cs)
fun substring (s, start, count) = Stepl.substring s start count
val String.size = size and String.str = str and String.concat = concat
val String.explode = explode and String.implode = implode and String.substring = substring

fun String.sub (s, i) = Stepl.sub s i
fun String.extract (s, start, count) = substring (s, start, getOpt (count, size s - start))
fun String.concatWith _ [] = ""
  | String.concatWith _ [s] = s
  | String.concatWith sep (s :: rest) = s ^ sep ^ String.concatWith sep rest
fun String.map f s = implode (map f (explode s))
fun String.translate f s = concat (map f (explode s))
fun String.toString s = String.translate Char.toString s
fun String.compare (a : string, b) = if a < b then LESS else if a > b then GREATER else EQUAL
fun String.isPrefix p s = size p <= size s andalso substring (s, 0, size p) = p
fun String.isSuffix p s = size p <= size s andalso String.extract (s, size s - size p, NONE) = p
fun String.isSubstring p s =
    String.isPrefix p s orelse (s <> "" andalso String.isSubstring p (String.extract (s, 1, NONE)))
fun String.fields isBreak s =
    let fun from (field, []) = [field]
          | from (field, c :: rest) = if isBreak c then field :: from ("", rest) else from (field ^ str c, rest)
    in from ("", explode s) end
fun String.tokens isBreak s = List.filter (fn field => field <> "") (String.fields isBreak s)
