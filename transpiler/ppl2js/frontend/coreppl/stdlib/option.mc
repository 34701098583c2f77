type Option a
  con Some : all a. a -> Option a
  con None : all a. () -> Option a

type Either a b
  con Left : all a. all b. a -> Either a b
  con Right : all a. all b. b -> Either a b

let optionIsSome = lam o. match o with Some _ then true else false
let optionIsNone = lam o. match o with Some _ then false else true
let optionGetOr = lam default. lam o. match o with Some x then x else default
let optionGetOrElse = lam default. lam o. match o with Some x then x else default ()
let optionMapOr = lam default. lam f. lam o. match o with Some x then f x else default
let optionMapOrElse = lam default. lam f. lam o. match o with Some x then f x else default ()
let optionMap = lam f. lam o. match o with Some x then Some (f x) else None ()
let optionBind = lam o. lam f. match o with Some x then f x else None ()
let optionJoin = lam o. match o with Some inner then inner else None ()
let optionCompose = lam f. lam g. lam x. optionBind (g x) f
let optionContains = lam o. lam p. optionMapOr false p o
let optionFilter = lam p. lam o. if optionContains o p then o else None ()

let optionZipWith = lam f. lam a. lam b. match (a, b) with (Some x, Some y) then Some (f x y) else None ()
let optionZipWithOr = lam default. lam f. lam a. lam b. optionGetOr default (optionZipWith f a b)
let optionZipWithOrElse = lam default. lam f. lam a. lam b. optionGetOrElse default (optionZipWith f a b)
let optionAnd : all a. Option a -> Option a -> Option a = lam a. lam b.
  if optionIsSome b then a else None ()
let optionOr = lam a. lam b. if optionIsSome a then a else b
let optionOrElse = lam other. lam o. if optionIsSome o then o else other ()
let optionOrWith = lam f. lam a. lam b.
  match (a, b) with (Some x, Some y) then Some (f x y) else optionOr a b
let optionXor = lam a. lam b. match (a, b) with (Some _, Some _) then None () else optionOr a b

let optionEq = lam eq. lam a. lam b.
  match (a, b) with (Some x, Some y) then eq x y else and (optionIsNone a) (optionIsNone b)
let optionCmp = lam cmp. lam a. lam b.
  match (a, b) with (Some x, Some y) then cmp x y else cmpBool (optionIsSome a) (optionIsSome b)

let optionFoldlM = lam f. lam start. lam s.
  recursive let fold = lam i. lam acc.
    if geqi i (length s) then Some acc
    else match f acc (get s i) with Some next then fold (addi i 1) next else None ()
  in fold 0 start
let optionMapM = lam f. lam s. optionFoldlM (lam done. lam x. optionMap (snoc done) (f x)) [] s
