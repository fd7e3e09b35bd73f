fun line items = print (String.concatWith " " items ^ "\n")
val ints = line o map Int.toString
fun attempt f =
    (f (); "none") handle Subscript => "Subscript" | Empty => "Empty" | Option => "Option" | Size => "Size"
                        | Chr => "Chr" | Div => "Div" | Domain => "Domain" | ListPair.UnequalLengths => "Unequal"
val _ = line (map attempt
    [fn () => ignore (List.nth ([1], 1)), fn () => ignore (List.take ([1], ~1)), fn () => ignore (List.drop ([1], 2)),
     fn () => List.last [], fn () => valOf NONE, fn () => ignore (List.tabulate (~1, fn i => i)), fn () => ignore (chr 256),
     fn () => ignore (1 mod 0), fn () => ignore (substring ("ab", 1, 2)), fn () => ignore (floor (0.0 / 0.0)),
     fn () => ignore (ListPair.zipEq ([1], [])), fn () => ignore (String.extract ("ab", 3, NONE))])
fun noisy x = (print ("<" ^ Int.toString x ^ ">"); x)
val _ = ints (map noisy [1, 2] @ List.tabulate (2, noisy) @ foldr (fn (x, l) => noisy x :: l) [] [3, 4])
val _ = ints (List.mapPartial (fn x => if noisy x > 1 then SOME x else NONE) [1, 2] @ #2 (List.partition (fn x => noisy x > 1) [1, 2]))
val _ = ints [~7 div ~2, 7 div ~2, ~7 mod ~2, Int.quot (~7, 2), Int.rem (~7, 2), Int.max (1, 2), round 3.5, round ~0.5, floor ~0.5, abs ~3]
val _ = line (map Real.toString [1.0, ~0.0, 0.1 + 0.2, 1e20, 1.5e~6, 1e~7, 1e11, 1e12, 1.0 / 3.0, Math.sqrt 2.0, Math.pow (2.0, 10.0), abs ~1.5])
val _ = ints (List.mapPartial Int.fromString ["12", " ~3x", "-4", "x", "", "+5"])
val _ = line (String.fields (fn c => c = #",") "a,,b," @ String.tokens Char.isSpace " c\td\n")
val _ = line [String.translate (fn #"a" => "AA" | c => str c) "banana", String.toString "a\"\n\\\001", Char.toString #"\t", str (Char.toUpper #"q")]
val _ = line (map Bool.toString [String.isSuffix "na" "banana", String.isSubstring "ann" "banana", Real.== (1.0, 1.0), "a" < "B", #"a" <= #"a"])
val _ = line (map (fn LESS => "<" | EQUAL => "=" | GREATER => ">") [Int.compare (1, 2), String.compare ("b", "ab"), Real.compare (1.0, 1.0)])
val _ = ints (ListPair.map op* ([1, 2, 3], [4, 5]) @ [ListPair.foldl (fn (a, b, c) => a - b + 10 * c) 0 ([5, 7], [1, 2])])
