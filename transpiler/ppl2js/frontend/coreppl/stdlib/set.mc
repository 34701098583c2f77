type Set a = Map a ()

let setEmpty : all a. (a -> a -> Int) -> Set a = lam cmp. mapEmpty cmp
let setSingleton = lam cmp. lam x. mapSingleton cmp x ()
let setOfSeq = lam cmp. lam s. foldl (lam members. lam x. setInsert x members) (setEmpty cmp) s
let setOfKeys = lam m. mapMap (lam. ()) m

let setToSeq : all a. Set a -> [a] = lam s. mapKeys s
let setSize : all a. Set a -> Int = lam s. mapSize s
let setIsEmpty = lam s. eqi (setSize s) 0
let setMem : all a. a -> Set a -> Bool = lam x. lam s. mapMem x s
let setChoose : all a. Set a -> Option a = lam s. optionMap fst (mapChoose s)
let setChooseExn : all a. Set a -> a = lam s. fst (mapChooseExn s)
let setInsert = lam x. lam s. mapInsert x () s
let setRemove : all a. a -> Set a -> Set a = lam x. lam s. mapRemove x s

let setFold = lam f. lam start. lam s. foldl f start (setToSeq s)
let setMap = lam cmp. lam f. lam s. setOfSeq cmp (map f (setToSeq s))
let setAny = lam p. lam s. any p (setToSeq s)
let setAll = lam p. lam s. forAll p (setToSeq s)
let setFilter : all a. (a -> Bool) -> Set a -> Set a = lam p. lam s. mapFilterWithKey (lam x. lam. p x) s

let setUnion : all a. Set a -> Set a -> Set a = lam s. lam t. mapUnion s t
let setIntersect = lam s. lam t. setFilter (lam x. setMem x t) s
let setSubtract = lam s. lam t. setFilter (lam x. not (setMem x t)) s
let setSubset = lam s. lam t. setAll (lam x. setMem x t) s
let setDisjoint = lam s. lam t. not (setAny (lam x. setMem x t) s)
let setCmp : all a. Set a -> Set a -> Int = lam s. lam t. mapCmp (lam. lam. 0) s t
let setEq = lam s. lam t. eqi (setCmp s t) 0
