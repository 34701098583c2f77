-- Sequences. Each loop is an inner function, so that every call gets a copy of its own, which is in CPS
-- only if its callback suspends. A loop that visits every element reads them from one array; one that
-- may stop early uses `get`, so that it costs no more than the steps that it takes.

let create = lam n. lam f.
  let n = _checkLength n in
  recursive let fill = lam i. lam out.
    if lti i n then fill (addi i 1) (_append out (f i)) else _built out
  in fill 0 _builder
let createList = lam n. lam f. create n f
let createRope = lam n. lam f. create n f
let toList : all a. [a] -> [a] = lam s. s
let toRope : all a. [a] -> [a] = lam s. s

let range = lam from. lam to. lam step.
  if leqi to from then []
  else if leqi step 0 then error "`range` needs a step above 0"
  else create (addi 1 (divi (subi (subi to from) 1) step)) (lam i. addi from (muli i step))

let unfoldr = lam f. lam seed.
  recursive let grow = lam seed. lam out.
    match f seed with Some (x, next) then grow next (_append out x) else _built out
  in grow seed _builder

let splitAt = lam s. lam i. (_take s i, subsequence s i (length s))

-- Mapping and iterating

let mapi = lam f. lam s.
  let items = _array s in
  create (length s) (lam i. f i (_at items i))
let map = lam f. lam s.
  let items = _array s in
  create (length s) (lam i. f (_at items i))
let mapReverse = lam f. lam s. reverse (map f s)

let iteri : all a. (Int -> a -> ()) -> [a] -> () = lam f. lam s.
  let items = _array s in
  repeati (lam i. f i (_at items i)) (length s)
let iter : all a. (a -> ()) -> [a] -> () = lam f. lam s.
  let items = _array s in
  repeati (lam i. f (_at items i)) (length s)
let for_ = lam s. lam f. iter f s

-- Folding

let _foldIndices = lam f. lam start. lam n.
  recursive let fold = lam i. lam acc.
    if lti i n then fold (addi i 1) (f acc i) else acc
  in fold 0 start

let foldl = lam f. lam start. lam s.
  let items = _array s in
  _foldIndices (lam acc. lam i. f acc (_at items i)) start (length s)
let foldli = lam f. lam start. lam s.
  let items = _array s in
  _foldIndices (lam acc. lam i. f acc i (_at items i)) start (length s)
let foldr = lam f. lam start. lam s.
  let items = _array s in
  recursive let fold = lam i. lam acc. _turn i; if lti i 0 then acc else fold (subi i 1) (f (_at items i) acc) in
  fold (subi (length s) 1) start
let foldl1 = lam f. lam s. foldl f (head s) (tail s)
let foldr1 = lam f. lam s. foldr f (last s) (init s)

let mapAccumL = lam f. lam start. lam s.
  let items = _array s in
  let n = length s in
  recursive let thread = lam i. lam acc. lam out.
    if lti i n then
      match f acc (_at items i) with (next, y) in thread (addi i 1) next (_append out y)
    else (acc, _built out)
  in thread 0 start _builder
let mapAccumR = lam f. lam start. lam s.
  match mapAccumL f start (reverse s) with (acc, ys) in (acc, reverse ys)

-- Two sequences, as far as the shorter goes

let zipWithIndex = lam f. lam s. lam t.
  let lefts = _array s in
  let rights = _array t in
  create (mini (length s) (length t)) (lam i. f i (_at lefts i) (_at rights i))
let zipWith = lam f. lam s. lam t. zipWithIndex (lam. lam x. lam y. f x y) s t
let zip = lam s. lam t. zipWith (lam x. lam y. (x, y)) s t
let unzip = lam pairs. (map fst pairs, map snd pairs)
let foldl2 = lam f. lam start. lam s. lam t.
  let lefts = _array s in
  let rights = _array t in
  _foldIndices (lam acc. lam i. f acc (_at lefts i) (_at rights i)) start (mini (length s) (length t))
let iter2 : all a. all b. (a -> b -> ()) -> [a] -> [b] -> () = lam f. lam s. lam t.
  foldl2 (lam. lam x. lam y. f x y) () s t

-- Joining and filtering

let join = lam parts. foldl (lam whole. lam part. concat whole part) [] parts
let joinMap = lam f. lam s. foldl (lam whole. lam x. concat whole (f x)) [] s
let seqJoin = lam separator. lam parts.
  match parts with [first] ++ rest then
    foldl (lam whole. lam part. concat whole (concat separator part)) first rest
  else []

let filter = lam p. lam s.
  let items = _array s in
  let n = length s in
  recursive let sift = lam i. lam out.
    if geqi i n then _built out
    else if p (_at items i) then sift (addi i 1) (_append out (_at items i))
    else sift (addi i 1) out
  in sift 0 _builder
let filterOption = lam options.
  map (lam option. match option with Some x in x) (filter (lam option. optionIsSome option) options)
let mapOption = lam f. lam s. filterOption (map f s)
let partition = lam p. lam s.
  let marked = map (lam x. (p x, x)) s in
  (map snd (filter fst marked), map snd (filter (lam pair. not pair.0) marked))
let indices = lam p. lam s. filter (lam i. p (get s i)) (create (length s) (lam i. i))
let distinct = lam eq. lam s. foldl (lam kept. lam x. if seqMem eq kept x then kept else snoc kept x) [] s
let distinctSorted = lam eq. lam s.
  foldl (lam kept. lam x. if null kept then [x] else if eq (last kept) x then kept else snoc kept x) [] s

-- Searching

-- The first index below n that passes, or n.
let _search = lam p. lam n.
  recursive let search = lam i.
    if geqi i n then n else if p i then i else search (addi i 1)
  in search 0

let any = lam p. lam s. lti (_search (lam i. p (get s i)) (length s)) (length s)
let forAll = lam p. lam s. not (any (lam x. not (p x)) s)
let seqMem = lam eq. lam s. lam x. any (lam y. eq x y) s
let index = lam p. lam s.
  let i = _search (lam i. p (get s i)) (length s) in
  if lti i (length s) then Some i else None ()
let lastIndex = lam p. lam s.
  recursive let search = lam i.
    _turn i; if lti i 0 then None () else if p (get s i) then Some i else search (subi i 1) in
  search (subi (length s) 1)
let findi = lam p. lam s. index p s
let findiLast = lam p. lam s. lastIndex p s
let find = lam p. lam s. optionMap (get s) (index p s)
let findLast = lam p. lam s. optionMap (get s) (lastIndex p s)
let findMap = lam f. lam s.
  recursive let search = lam i.
    if geqi i (length s) then None ()
    else match f (get s i) with Some y then Some y else search (addi i 1)
  in search 0

-- The first index whose element is not below the target, or the length.
let _lowerBound = lam compare. lam s.
  recursive let bisect = lam low. lam high.
    if geqi low high then low
    else
      let middle = divi (addi low high) 2 in
      if lti (compare (get s middle)) 0 then bisect (addi middle 1) high else bisect low middle
  in bisect 0 (length s)
let lowerBoundBinarySearch = lam compare. lam s.
  let i = _lowerBound compare s in
  if lti i (length s) then Some i else None ()

-- Comparing

let isPrefix = lam eq. lam part. lam s.
  let n = length part in
  if gti n (length s) then false else eqi (_search (lam i. not (eq (get part i) (get s i))) n) n
let isSuffix = lam eq. lam part. lam s.
  isPrefix eq part (subsequence s (maxi 0 (subi (length s) (length part))) (length part))
let eqSeq = lam eq. lam s. lam t. if eqi (length s) (length t) then isPrefix eq s t else false

-- The shorter sequence comes first; those of one length go by their elements.
let seqCmp = lam cmp. lam s. lam t.
  recursive let compare = lam i.
    if geqi i (length s) then 0
    else
      let order = cmp (get s i) (get t i) in
      if eqi order 0 then compare (addi i 1) else order
  in
  if eqi (length s) (length t) then compare 0 else subi (length s) (length t)

-- Ordering. The sorts are stable, and of equal extremes the first is chosen.

let merge = lam cmp. lam s. lam t.
  recursive let weave = lam i. lam j. lam out.
    if or (geqi i (length s)) (geqi j (length t)) then
      concat (_built out) (concat (subsequence s i (length s)) (subsequence t j (length t)))
    else if leqi (cmp (get s i) (get t j)) 0 then weave (addi i 1) j (_append out (get s i))
    else weave i (addi j 1) (_append out (get t j))
  in weave 0 0 _builder
let sort = lam cmp. lam s.
  recursive let sorted = lam s.
    if leqi (length s) 1 then s
    else
      match splitAt s (divi (length s) 2) with (front, back) in
      merge cmp (sorted front) (sorted back)
  in sorted s
let mergeSort = lam cmp. lam s. sort cmp s
let quickSort = lam cmp. lam s. sort cmp s

let minIdx = lam cmp. lam s.
  if null s then None ()
  else
    let better = lam best. lam i. if lti (cmp (get s (addi i 1)) (get s best)) 0 then addi i 1 else best in
    let best = _foldIndices better 0 (subi (length s) 1) in
    Some (best, get s best)
let min = lam cmp. lam s. optionMap snd (minIdx cmp s)
let max = lam cmp. lam s. min (lam x. lam y. cmp y x) s
let minOrElse = lam default. lam cmp. lam s. optionGetOrElse default (min cmp s)
let maxOrElse = lam default. lam cmp. lam s. optionGetOrElse default (max cmp s)

-- Element i moves to the place that the permutation names at i.
let permute = lam s. lam places.
  if neqi (length s) (length places) then error "`permute` needs one place for each element"
  else foldl2 (lam moved. lam x. lam place. set moved place x) s s places

let subseqReplace = lam eq. lam old. lam new. lam s.
  recursive let scan = lam done. lam rest.
    if null rest then done
    else if isPrefix eq old rest then scan (concat done new) (subsequence rest (length old) (length rest))
    else scan (snoc done (head rest)) (tail rest)
  in if null old then s else scan [] s

let randIndex = lam s. if null s then None () else Some (randIntU 0 (length s))
let randElem = lam s. optionMap (get s) (randIndex s)
