-- Functions, tuples and Booleans
utest [identity 1, const 2 'x', apply succ 2, compose (muli 2) succ 1, flip subi 1 6] with [1, 2, 3, 4, 5]
utest [curry fst 1 2, uncurry subi (3, 1), snd (0, 3)] with [1, 2, 3]
utest fix (lam self. lam n. if eqi n 0 then 1 else muli n (self (pred n))) 5 with 120
utest tupleEq2 eqi eqc (1, 'a') (1, 'b') with false
utest map (tupleCmp2 subi cmpBool (2, true)) [(1, true), (2, false), (2, true)] with [1, 1, 0]
utest let total = ref 0 in for_ [1, 2] (lam x. modref total (addi (muli 10 (deref total)) x)); deref total with 12
utest mapOption (lam x. if isOdd x then Some (succ x) else None ()) [1, 2, 3] with [2, 4]
utest (logObserve (Exponential 1.) 2., sysGetEnv "not a variable") with (-2., None ())
utest map (lam f. [f false false, f false true, f true true]) [and, or, xor, xnor, eqBool] with
  [[false, false, true], [false, true, true], [false, true, false], [true, false, true], [true, false, true]]
utest (allb [true, false], someb [true, false], cmpBool false true, not true) with (false, true, -1, false)
utest (bool2string true, string2bool "false", flushStdout ()) with ("true", false, ())

-- Numbers
let near = eqfApprox 1e-12
utest [maxi 1 2, mini 1 2, absi -3, fact 5, binomial 40 20, binomial 3 4] with [2, 1, 3, 120, 137846528820, 0]
utest [eqSign -2 -9, eqSign 0 1, neqSign 1 -1, isNaN nan, isNaN (maxf 1. nan)] with [true, false, true, true, true]
utest [cmpf 1. 2., cmpf 2. 2., cmpf nan 1., cmpf 1. nan, cmpfApprox 0.5 1.2 1.] with [-1, 0, -1, 1, 0]
utest [eqfApprox 0.1 inf inf, eqfApprox 0.1 1. 1.2] with [true, false]
utest [logFactorial 5, logCombination 5 2, logGamma 4., logSumExp [0., 0.]] with map log [120., 10., 6., 2.]
using eqSeq near
utest [externalExp 0., externalLog 1., externalSqrt 4., externalPow 2. 3., externalSin 0., externalCos 0.] with
  [1., 0., 2., 8., 0., 1.]
utest [externalAtan 1., externalAtan2 1. 0.] with [divf pi 4., divf pi 2.] using eqSeq near
utest [mean [1., 2.], weightedMean [1., 3.] [0., 4.], logWeightedMean [0., log 3.] [0., 4.]] with [1.5, 3., 3.]
using eqSeq near
utest normalizeFloatSeq [1., 3.] with [0.25, 0.75]

-- Characters and strings
utest map (lam f. f 'a' 'b') [eqChar, neqChar, ltChar, leqChar, gtChar, geqChar] with
  [false, true, true, true, false, false]
utest map (lam p. filter p "aZ_1 ")
  [isDigit, isLowerAlpha, isUpperAlpha, isAlpha, isAlphanum, isAlphaOrUnderscore, isLowerAlphaOrUnderscore, isWhitespace]
with ["1", "a", "Z", "aZ", "aZ1", "aZ_", "a_", " "]
utest ([char2upper 'a', char2lower 'Z', digit2char 7, int2char 233], char2int 'a', cmpChar 'c' 'a') with ("Az7é", 97, 2)
utest [escapeChar '\n', showChar '\'', escapeString "a\"\\", emptyStr] with ["\\n", "'\\''", "a\\\"\\\\", ""]
utest [eqString "a" "a", neqString "a" "ab", ltString "b" "aa", gtString "b" "a", eqi 0 (cmpString "a" "a")] with make 5 true
utest [str2upper "aB1", str2lower "aB1", strTrim " a b\n", strJoin ", " ["a", "b"], strReplace "a" "xy" "bab"] with
  ["AB1", "ab1", "a b", "a, b", "bxyb"]
utest (strIndex 'a' "baa", strLastIndex 'a' "baa", strStartsWith "b" "ba", strEndsWith "b" "ba") with
  (Some 1, Some 2, true, false)
utest [strSplit ", " "a, b, ", strSplit "" "ab", strSplit "," ""] with [["a", "b", ""], ["ab"], [""]]
utest (int2string -12, string2int "-12", float2string 100., string2float "1e-3") with ("-12", -12, "100.", 0.001)
utest [stringIsInt "1.", stringIsInt "-3", stringIsFloat "1.", stringIsFloat ""] with [false, true, true, false]

-- Options
let no : Option Int = None ()
let half = lam n. if isEven n then Some (divi n 2) else no
utest [optionIsSome (Some 1), optionIsNone (Some 1), optionContains (Some 2) isEven, optionEq eqi no no] with
  [true, false, true, true]
utest [optionGetOr 1 no, optionGetOrElse (lam. 1) (Some 2), optionMapOr 0 succ (Some 2), optionMapOrElse (lam. 4) succ no]
with [1, 2, 3, 4]
utest [optionMap succ (Some 0), optionBind (Some 4) half, optionJoin (Some (Some 3)), optionCompose half half 16] with
  map Some [1, 2, 3, 4]
utest [optionFilter isEven (Some 1), optionAnd (Some 1) no, optionXor (Some 1) (Some 2), optionZipWith addi no (Some 1)]
with make 4 no
utest [optionOr no (Some 1), optionOrElse (lam. Some 2) no, optionOrWith addi (Some 1) (Some 2), optionXor no (Some 4)]
with map Some [1, 2, 3, 4]
utest [optionZipWithOr 1 addi no no, optionZipWithOrElse (lam. 0) subi (Some 3) (Some 1), optionCmp subi no (Some 1)]
with [1, 2, -1]
utest (optionMapM half [2, 4], optionMapM half [2, 3]) with (Some [1, 2], None ())
utest optionFoldlM (lam acc. lam x. half (addi acc x)) 0 [2, 3] with Some 2
utest map (lam e. match e with Left n then n else 0) [Left 1, Right 'a'] with [1, 0]

-- Maps
let m : Map Int Char = mapFromSeq subi [(3, 'c'), (1, 'x'), (1, 'a')]
let other = mapSingleton subi 3 'z'
utest (mapBindings m, mapKeys m, mapValues m, mapSize m, mapLength m) with ([(1, 'a'), (3, 'c')], [1, 3], "ac", 2, 2)
utest [mapIsEmpty (mapEmpty subi), mapMem 1 m, mapMem 2 m, mapMem 4 m] with [true, true, false, false]
utest (mapLookup 3 m, mapLookup 0 m, mapGetCmpFun m 5 3) with (Some 'c', None (), 2)
utest [mapFindExn 1 m, mapLookupOr 'b' 2 m, mapLookupOrElse (lam. '?') 3 m, mapFindOrElse (lam. 'd') 4 m] with "abcd"
utest [mapLookupApplyOrElse char2upper (lam. '?') 1 m, mapFindApplyOrElse char2upper (lam. '?') 2 m] with "A?"
utest [mapFindLower 2 m, mapFindLower 1 m, mapGetMin m, mapChoose m, mapFindUpper 0 m] with make 5 (Some (1, 'a'))
utest [mapFindLower 0 m, mapFindUpper 4 m] with [None (), None ()]
utest (mapChooseExn other, mapChooseOrElse (lam. (0, '?')) (mapRemove 3 other)) with ((3, 'z'), (0, '?'))
utest map mapValues
  [ mapInsert 2 'b' m, mapRemove 1 m, mapRemove 2 m, mapInsertWith const 1 'q' m, mapUpdate 3 (optionMap char2upper) m
  , mapMap char2upper m, mapMapWithKey (lam k. lam. digit2char k) m, mapFilter (eqc 'a') m
  , mapFilterWithKey (lam k. lam. gti k 1) m, mapMapOption (lam. None ()) m, mapMapOptionWithKey (lam. Some) m
  , mapUnion m other, mapUnionWith const m other, mapIntersectWith (flip const) m other, mapDifference m other
  , mapMerge optionXor m other, mapMergeWithKey (lam. flip optionOr) m other ]
with ["abc", "c", "ac", "ac", "aC", "AC", "13", "a", "c", "", "ac", "az", "ac", "z", "a", "a", "az"]
utest mapFoldWithKey (lam acc. lam k. lam v. concat acc (make k v)) "" m with "accc"
utest match mapMapAccum (lam acc. lam k. lam. (addi acc k, acc)) 0 m with (sum, sums) in (sum, mapToSeq sums)
with (4, [(1, 0), (3, 1)])
utest [mapAny (lam k. lam. eqi k 3) m, mapAll isAlpha m, mapAllWithKey (lam k. lam. eqi k 3) m, mapEq eqc m m, mapEq eqc m other]
with [true, true, false, true, false]
utest mapCmp cmpChar m (mapInsert 3 'd' m) with -1
utest mapKeys (foldl (lam m. lam i. mapInsert (modi (muli i 387) 1000) i m) (mapEmpty subi) (range 0 1000 1))
with range 0 1000 1

-- Sets
let a : Set Int = setOfSeq subi [3, 1, 2, 1]
let b = setInsert 4 (setSingleton subi 3)
utest map setToSeq
  [a, setRemove 2 a, setUnion a b, setIntersect a b, setSubtract a b, setFilter isEven a, setMap subi (flip divi 2) a, setOfKeys m]
with [[1, 2, 3], [1, 3], [1, 2, 3, 4], [3], [1, 2], [2], [0, 1], [1, 3]]
utest [setIsEmpty (setEmpty subi), setMem 2 a, setAny isEven a, setAll isEven a, setSubset b a, setDisjoint a b, setEq a a]
with [true, true, true, false, false, false, true]
utest (setSize a, setFold addi 0 a, setChoose b, setChooseExn a, setCmp a b) with (3, 6, Some 3, 1, 1)

-- Distributions as values
utest map expectation [Gamma 2. 3., Exponential 2., Beta 1. 3., Gaussian 1. 2., Uniform 2. 3., Chi2 4, Reciprocal 1. 2.]
with [6., 0.5, 0.25, 1., 2.5, 4., divf 1. (log 2.)] using eqSeq near
let table = Empirical [(0., 1.), (log 3., 5.)]
utest expectation table with 4. using near
utest (distEmpiricalSamples table).0 with [1., 5.]
utest map exp (distEmpiricalSamples table).1 with [0.25, 0.75] using eqSeq near
utest (distEmpiricalNormConst table, distEmpiricalDegenerate table, isNaN (distEmpiricalAcceptRate table)) with
  (0., false, true)
utest (distEmpiricalSamples (Beta 1. 1.), isNaN (distEmpiricalNormConst (Beta 1. 1.))) with (([], []), true)
