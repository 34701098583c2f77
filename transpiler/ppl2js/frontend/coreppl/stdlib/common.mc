-- Functions, tuples, Booleans, loops and printing.

let identity = lam x. x
let const = lam x. lam. x
let apply = lam f. lam x. f x
let compose = lam f. lam g. lam x. f (g x)
let flip = lam f. lam x. lam y. f y x
let curry = lam f. lam x. lam y. f (x, y)
let uncurry : all a. all b. all c. (a -> b -> c) -> (a, b) -> c = lam f. lam pair. f pair.0 pair.1
let fix = lam f. recursive let self = lam x. f self x in self

let fst : all a. all b. (a, b) -> a = lam pair. pair.0
let snd : all a. all b. (a, b) -> b = lam pair. pair.1
let tupleEq2 = lam eqFirst. lam eqSecond. lam p. lam q.
  if eqFirst (fst p) (fst q) then eqSecond (snd p) (snd q) else false
let tupleCmp2 = lam cmpFirst. lam cmpSecond. lam p. lam q.
  let order = cmpFirst (fst p) (fst q) in
  if eqi order 0 then cmpSecond (snd p) (snd q) else order

let and = lam a. lam b. if a then b else false
let or = lam a. lam b. if a then true else b
let xor = lam a. lam b. not (eqBool a b)
let xnor = lam a. lam b. eqBool a b
let allb = lam s. forAll (lam b. b) s
let someb = lam s. any (lam b. b) s
let cmpBool = lam a. lam b. if eqBool a b then 0 else if a then 1 else -1
let bool2string = lam b. if b then "true" else "false"
let string2bool = lam s.
  switch s
  case "true" then true
  case "false" then false
  case _ then error (join ["\"", s, "\" is not a Bool"])
  end

let repeati : (Int -> ()) -> Int -> () = lam f. lam n.
  recursive let each = lam i. if lti i n then f i; each (addi i 1) else ()
  in each 0
let repeat : (() -> ()) -> Int -> () = lam f. lam n. repeati (lam. f ()) n

let printLn = lam s. print s; print "\n"
let printErrorLn = lam s. printError s; printError "\n"
let printSeq = lam parts. print (join parts)
let printSeqLn = lam parts. printLn (join parts)
let dprintLn = lam x. dprint x; print "\n"
-- The host decides when to flush.
let flushStdout : () -> () = lam. ()

let sysGetEnv = lam name. match _environment name with [value] then Some value else None ()
