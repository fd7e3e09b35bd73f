fun say n = print (Int.toString n ^ "\n");
infix 6 +++
fun (a, b) +++ (c, d) = (a + c, b + d)
infixr 5 :::
datatype 'a seq = Nil | ::: of 'a * 'a seq
fun total Nil = 0 | total (x ::: rest) = x + total rest
infix 1 |>
fun x |> f = f x
val _ = 1 ::: 2 ::: 3 ::: Nil |> total |> say
val _ = say (#2 ((1, 2) +++ (3, 4) +++ (5, 6)) + #1 (foldl op+++ (0, 0) [(1, 1), (2, 2)]))
val x = 1 and y = 2
val x = y and y = x;
say (10 * x + y);
val rec down = fn 0 => [] | n => n :: down (n - 1)
val all as first :: _ = down 3
val _ = say (first + length all)
fun bump (r as ref n) = r := n + 1
val count = ref 0
val _ = (bump count; bump count; say (!count))
fun area {width, height : int, ...} = width * height and unit () = area {width = 2, height = 3, name = "n"}
val _ = say (unit ())
type ('a, 'b) pair = 'a * 'b
datatype tree = Node of int * forest withtype forest = tree list
fun sum (Node (n, f) : tree) : int = foldl (fn (t, acc) => sum t + acc) n f
fun 'a same (p : ('a, 'a) pair) = [#1 p, #2 p]
fun member (_, []) = false | member (x : ''a, y :: ys) = x = y orelse member (x, ys)
val _ = say (if member (Node (1, []), same (Node (2, []), Node (1, []))) then sum (Node (1, [Node (2, [])])) else 0)
fun parity n =
    let fun even 0 = "even" | even n = odd (n - 1)
        and odd 0 = "odd" | odd n = even (n - 1);
        val s = even n
    in print s; print "\n"; size s end
val _ = say (parity 7)
exception A and B of int
val _ = say ((raise B 2) + 1 handle A => 0 | B n => n)
val _ = say (if true then 1 div 0 else 2 handle Div => 3) handle Div => say 4
fun only [x] = x
val _ = say (only [] handle Match => 5)
val _ = say ((fn SOME n => n) NONE handle Match => 6)
val _ = say (!count before count := 0)
local val secret = 7 in val shown = secret * 6 end
val _ = say (shown + 0x10 + ~1 - ~2)
val _ = print "gap\
              \ closed \065\t|\n"
val _ = say (let val n = 3 : int in case n of 1 => 1 | _ => if n > 2 andalso not (n = 4) then ~n else n end)
