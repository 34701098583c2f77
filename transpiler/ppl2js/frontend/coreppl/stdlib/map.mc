-- A map is its bindings in the order of their keys. A sequence is a balanced tree, so an insertion or a
-- removal copies only a path through it.

type Map k v = {_compare : k -> k -> Int, _bindings : [(k, v)]}

let _mapWith : all k. all v. all w. Map k v -> [(k, w)] -> Map k w = lam m. lam bindings.
  {_compare = m._compare, _bindings = bindings}
let mapEmpty : all k. all v. (k -> k -> Int) -> Map k v = lam cmp. {_compare = cmp, _bindings = []}
let mapSingleton = lam cmp. lam key. lam value. _mapWith (mapEmpty cmp) [(key, value)]
let mapFromSeq = lam cmp. lam pairs. foldl (lam m. lam p. mapInsert (fst p) (snd p) m) (mapEmpty cmp) pairs

let mapBindings : all k. all v. Map k v -> [(k, v)] = lam m. m._bindings
let mapGetCmpFun : all k. all v. Map k v -> k -> k -> Int = lam m. m._compare
let mapToSeq = lam m. mapBindings m
let mapKeys = lam m. map fst (mapBindings m)
let mapValues = lam m. map snd (mapBindings m)
let mapSize = lam m. length (mapBindings m)
let mapLength = lam m. mapSize m
let mapIsEmpty = lam m. null (mapBindings m)

-- Looking up

-- Where the key is or would go, and whether it is there.
let _locate = lam key. lam m.
  let bindings = mapBindings m in
  let i = _lowerBound (lam binding. m._compare binding.0 key) bindings in
  (i, if lti i (length bindings) then eqi (m._compare (get bindings i).0 key) 0 else false)
let _bindingAt = lam i. lam m.
  if and (geqi i 0) (lti i (mapSize m)) then Some (get (mapBindings m) i) else None ()

let mapMem = lam key. lam m. (_locate key m).1
let mapLookup = lam key. lam m.
  match _locate key m with (i, true) then Some (get (mapBindings m) i).1 else None ()
let mapLookupOr = lam default. lam key. lam m. optionGetOr default (mapLookup key m)
let mapLookupOrElse = lam default. lam key. lam m. optionGetOrElse default (mapLookup key m)
let mapLookupApplyOrElse = lam f. lam default. lam key. lam m. optionMapOrElse default f (mapLookup key m)
let mapFindOrElse = lam default. lam key. lam m. mapLookupOrElse default key m
let mapFindApplyOrElse = lam f. lam default. lam key. lam m. mapLookupApplyOrElse f default key m
let mapFindExn = lam key. lam m. mapLookupOrElse (lam. error "the map does not have this key") key m
let mapFindUpper = lam key. lam m. _bindingAt (_locate key m).0 m
let mapFindLower = lam key. lam m.
  match _locate key m with (i, found) in _bindingAt (if found then i else subi i 1) m
let mapGetMin = lam m. _bindingAt 0 m
let mapChoose = lam m. mapGetMin m
let mapChooseOrElse = lam default. lam m. optionGetOrElse default (mapChoose m)
let mapChooseExn = lam m. mapChooseOrElse (lam. error "cannot choose from an empty map or set") m

-- Changing

let mapUpdate = lam key. lam f. lam m.
  let bindings = mapBindings m in
  match _locate key m with (i, found) in
  let old = if found then Some (get bindings i).1 else None () in
  let middle = match f old with Some value then [(key, value)] else [] in
  let after = subsequence bindings (if found then addi i 1 else i) (length bindings) in
  {m with _bindings = concat (concat (subsequence bindings 0 i) middle) after}
let mapInsert = lam key. lam value. lam m. mapUpdate key (lam. Some value) m
let mapInsertWith = lam f. lam key. lam value. lam m.
  mapUpdate key (lam old. Some (optionMapOr value (lam previous. f previous value) old)) m
let mapRemove = lam key. lam m. mapUpdate key (lam. None ()) m

-- Every binding, in order

let mapFoldWithKey = lam f. lam start. lam m. foldl (lam acc. lam b. f acc b.0 b.1) start (mapBindings m)
let mapMapWithKey = lam f. lam m. _mapWith m (map (lam b. (b.0, f b.0 b.1)) (mapBindings m))
let mapMap = lam f. lam m. mapMapWithKey (lam. lam value. f value) m
let mapMapAccum = lam f. lam start. lam m.
  let step = lam acc. lam b. match f acc b.0 b.1 with (next, value) in (next, (b.0, value)) in
  match mapAccumL step start (mapBindings m) with (acc, bindings) in (acc, _mapWith m bindings)
let mapMapOptionWithKey = lam f. lam m.
  _mapWith m (filterOption (map (lam b. optionMap (lam value. (b.0, value)) (f b.0 b.1)) (mapBindings m)))
let mapMapOption = lam f. lam m. mapMapOptionWithKey (lam. lam value. f value) m
let mapFilterWithKey = lam p. lam m. _mapWith m (filter (lam b. p b.0 b.1) (mapBindings m))
let mapFilter = lam p. lam m. mapFilterWithKey (lam. lam value. p value) m
let mapAny = lam p. lam m. any (lam b. p b.0 b.1) (mapBindings m)
let mapAllWithKey = lam p. lam m. forAll (lam b. p b.0 b.1) (mapBindings m)
let mapAll = lam p. lam m. mapAllWithKey (lam. lam value. p value) m

-- Two maps

let mapUnionWith = lam f. lam left. lam right.
  mapFoldWithKey (lam m. lam key. lam value. mapInsertWith f key value m) left right
let mapUnion = lam left. lam right. mapUnionWith (lam. lam value. value) left right
let mapIntersectWith = lam f. lam left. lam right.
  mapMapOptionWithKey (lam key. lam value. optionMap (f value) (mapLookup key right)) left
let mapDifference = lam left. lam right. mapFilterWithKey (lam key. lam. not (mapMem key right)) left
let mapMergeWithKey = lam f. lam left. lam right.
  mapMapOptionWithKey
    (lam key. lam. f key (mapLookup key left) (mapLookup key right))
    (mapUnion (setOfKeys left) (setOfKeys right))
let mapMerge = lam f. lam left. lam right. mapMergeWithKey (lam. f) left right
let mapEq = lam eq. lam left. lam right.
  let sameKey = lam a. lam b. eqi (mapGetCmpFun left a b) 0 in
  eqSeq (tupleEq2 sameKey eq) (mapBindings left) (mapBindings right)
let mapCmp = lam cmp. lam left. lam right.
  let compare = lam a. lam b.
    let order = mapGetCmpFun left a.0 b.0 in if eqi order 0 then cmp a.1 b.1 else order in
  seqCmp compare (mapBindings left) (mapBindings right)
