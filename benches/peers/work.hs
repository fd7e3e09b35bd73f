-- The workloads for Hugs, a lazy interpreter: runhugs work.hs NAME ARG...
-- fib N | tak X Y Z | ack M N | sum N | queens N | church N | primes N
module Main where

import System.Environment (getArgs)

fib :: Int -> Int
fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)

tak :: Int -> Int -> Int -> Int
tak x y z =
  if y < x then tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y) else z

ack :: Int -> Int -> Int
ack m n
  | m == 0 = n + 1
  | n == 0 = ack (m - 1) 1
  | otherwise = ack (m - 1) (ack m (n - 1))

-- Integer, because Int has 32 bits in Hugs.
total :: Integer -> Integer
total n = if n == 0 then 0 else n + total (n - 1)

safe :: Int -> Int -> [Int] -> Bool
safe _ _ [] = True
safe col dist (c : rest) =
  c /= col && c /= col + dist && c /= col - dist && safe col (dist + 1) rest

place :: Int -> Int -> Int -> [Int] -> Int
place n row col placed
  | row == n = 1
  | col == n = 0
  | otherwise = here + place n row (col + 1) placed
  where
    here = if safe col 1 placed then place n (row + 1) 0 (col : placed) else 0

numeral :: Int -> (a -> a) -> a -> a
numeral n
  | n == 0 = \_ x -> x
  | otherwise = let p = numeral (n - 1) in \f x -> f (p f x)

church :: Int -> Int
church n = numeral n (numeral 2) (\k -> k + 1) 0

-- Counted from one: prime 1 is 2.
prime :: Int -> Int
prime n = sieve (from 2) !! (n - 1)
  where
    from k = k : from (k + 1)
    sieve (p : rest) = p : sieve (filter (\k -> k `mod` p /= 0) rest)

run :: String -> [Int] -> String
run "fib" [n] = show (fib n)
run "tak" [x, y, z] = show (tak x y z)
run "ack" [m, n] = show (ack m n)
run "sum" [n] = show (total (toInteger n))
run "queens" [n] = show (place n 0 0 [])
run "church" [n] = show (church n)
run "primes" [n] = show (prime n)
run _ _ = error "unknown workload"

main :: IO ()
main = do
  (name : args) <- getArgs
  putStrLn (run name (map read args))
