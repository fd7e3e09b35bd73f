let () = Printf.printf "%+f|%+g|%06f|%06.1f|%+d\n" infinity neg_infinity infinity (-2.5) 0
