/- Comments /- nest -/ and may hold "quotes. -/

-- Numbers
utest (divi -7 2, modi -7 2, divi 7 -2, modi 7 -2) with (-3, -1, -3, 1)
utest map roundfi [0.5, -0.5, 1.5, -2.5, 0.49999999999999994] with [1, -1, 2, -3, 0]
utest (floorfi -1.5, ceilfi -1.5, 1e3, 1.e2, 25e-1) with (-2, -1, 1000., 100., 2.5)
utest muli 4503599627370496 2 with 9007199254740992
utest divi 9007199254740991 3 with 3002399751580330
utest (slli 3 40, srai -5 1, srli 20 2, srli -1 60) with (3298534883328, -3, 5, 7)
utest (pow 1. nan, pow 2. 10., pow -1. inf) with (1., 1024., 1.)
let zeros = lam zero. [negi zero, muli zero -3, divi zero -3, modi -3 (addi zero 3), ceilfi -0.5, roundfi -0.2]
utest map (lam n. divf 1. (int2float n)) (zeros 0) with make 6 inf
utest map (lam n. divf 1. (int2float n)) (zeros (randIntU 0 1)) with make 6 inf
utest map (lam n. divf 1. (int2float n)) [-0, string2int "-0"] with [inf, inf]
utest divf 1. (negf 0.) with negf inf

-- How `;` binds, and the order of evaluation
let trace = lam f.
  let log = ref [] in
  f (lam x. modref log (snoc (deref log) x); x);
  deref log
utest trace (lam t. if true then t 1 else t 2; t 3) with [1]
utest trace (lam t. (if true then t 1 else t 2); t 3) with [1, 3]
utest trace (lam t. match 1 with 2 then t 1; t 2 else t 3; t 4) with [3, 4]
utest trace (lam t. let x = t 1; t 2 in t 3; t x) with [1, 2, 3, 2]
utest trace (lam t. (t 1, [t 2, t 3], {z = t 4, a = t 5})) with [1, 2, 3, 4, 5]
utest trace (lam t. {{a = t 1, b = t 2} with b = t 3, a = t 4}) with [1, 2, 3, 4]
utest trace (lam t. (t 1; lam. t 3; lam. t 5) (t 2) (t 4)) with [1, 2, 3, 4, 5]
utest trace (lam t. match {b = t 1, a = t 2} with {a = _} in t 3) with [1, 2, 3]
utest trace (lam t. or (eqi (t 1) 1) (eqi (t 2) 2)) with [1, 2]
utest trace (lam t. let add = addi (t 1) in add (t 2); add (t 3)) with [1, 2, 3]
utest trace (lam t. create 3 t; foldr (lam x. lam. t x) 0 [4, 5]) with [0, 1, 2, 5, 4]

-- Records and tuples
let age = lam r. r.age
utest (age {age = 1, name = "a"}, age {age = 2.}) with (1, 2.)
utest {{a = 1, b = 2} with b = 3} with {b = 3, a = 1}
utest ((1, 2), 3).0.1 with 2
utest (1,).0 with 1
utest () with {}
utest {#label"1" = 'b', #label"0" = 'a'} with ('a', 'b')
utest (0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11).10 with 10
let odd = {__proto__ = 1, _0 = 2, #label"0" = 3, constructor = 4, weight = 5, length = 6, tag = 7}
utest [odd.__proto__, odd._0, odd.0, odd.constructor, odd.weight, odd.length, odd.tag] with range 1 8 1
let #var"two words" = 2
let #var"weight" = 3
let class = 4
utest [#var"two words", #var"weight", class] with [2, 3, 4]

-- Variants, aliases and polymorphism
type Tree a
con Leaf : all a. () -> Tree a
con Node : all a. (Tree a, a, Tree a) -> Tree a
type Pair a = (a, a)
recursive let size : all a. Tree a -> Int = lam tree.
  switch tree
  case Leaf _ then 0
  case Node (left, _, right) then addi 1 (addi (size left) (size right))
  end
end
utest size (Node (Leaf (), 'x', Node (Leaf (), 'y', Leaf ()))) with 2
let swap : all a. Pair a -> Pair a = lam p : Pair a. (p.1, p.0)
utest (swap (1, 2), swap ("a", "b")) with ((2, 1), ("b", "a"))
utest map Some [1] with [Some 1]
let first = Leaf ()
con Leaf : all a. a -> Tree a
utest match first with Leaf _ then "new" else "old" with "old"
type Nested a
con Flat : all a. a -> Nested a
con Deeper : all a. Nested [a] -> Nested a
recursive let depth : all a. Nested a -> Int = lam n. match n with Deeper inner then addi 1 (depth inner) else 0
end
utest depth (Deeper (Deeper (Flat [[1]]))) with 2
recursive
  let even = lam n. if eqi n 0 then true else uneven (subi n 1)
  let uneven = lam n. if eqi n 0 then false else even (subi n 1)
end
utest (even 10, uneven 10) with (true, false)
utest let unknown : Unknown -> [Unknown] = lam x. [x] in unknown 1 with [1]

-- Patterns
let classify = lam s.
  switch s
  case [] then "empty"
  case [0] | [0, 0] then "zeros"
  case [a] ++ middle ++ [b] & ![_, _] then concat (int2string (addi a b)) (int2string (length middle))
  case _ ++ [-1] then "negative"
  case _ then "other"
  end
utest map classify [[], [0, 0], [1, 9, 9, 2], [5, -1], [3]] with ["empty", "zeros", "32", "negative", "other"]
let either = lam p. match p with (0, x, y) | (y, x, 0) then Some (x, y) else None ()
utest map either [(0, 1, 2), (3, 4, 0), (1, 1, 1)] with [Some (1, 2), Some (4, 3), None ()]
utest match "prefix!" with "pre" ++ rest ++ "!" then rest else "" with "fix"
utest map (lam s. match s with "é😀" then 1 else match s with "" then 2 else 3) ["é😀", "", "é"] with [1, 2, 3]
utest length "é😀\n" with 3
utest match (1, 2) with whole & (a, _) in (whole, a) with ((1, 2), 1)
utest match {a = 1, b = Some [true]} with {b = Some [x]} in x with true
utest match ('a', false) with ('a', true) then 1 else match 'a' with !'b' then 2 else 3 with 2
utest match 1 with !_ then 1 else 2 with 2
utest match [1, 2, 3] with front ++ [x, y] in (front, x, y) with ([1], 2, 3)

-- Shadowing, of the library too
let tail = lam x. addi x 1
let length = lam. 0
utest (tail 1, length [1], foldl1 addi [1, 2]) with (2, 0, 3)
utest let x = 1 in let f = lam. x in let x = 2 in (f (), x) with (1, 2)
utest get [addi 1, muli 2] 1 21 with 42
utest 1. with 1.05 using eqfApprox 0.1
