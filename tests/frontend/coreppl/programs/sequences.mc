let s = [3, 1, 2]
let none : [Int] = []
let big = create 1000 identity

utest (get s 0, head s, last s, length s, null s, null none) with (3, 3, 2, 3, false, true)
utest [tail s, init s, reverse s, set s 1 9, cons 0 s, snoc s 0] with
  [[1, 2], [3, 1], [2, 1, 3], [3, 9, 2], [0, 3, 1, 2], [3, 1, 2, 0]]
utest s with [3, 1, 2]
utest [subsequence s 1 1, subsequence s 1 9, subsequence s 5 1, concat s s] with [[1], [1, 2], [], [3, 1, 2, 3, 1, 2]]
utest (splitAt s 1, splitAt s 3) with (([3], [1, 2]), (s, []))
utest [make 2 7, make -1 7, create -1 identity, createList 2 succ, createRope 2 pred] with [[7, 7], [], [], [1, 2], [-1, 0]]
utest toList (toRope s) with s
utest [range 0 5 2, range 0 6 2, range 3 3 1] with [[0, 2, 4], [0, 2, 4], []]
utest unfoldr (lam n. if gti n 2 then None () else Some (muli n n, succ n)) 0 with [0, 1, 4]
utest foldl (lam t. lam x. cons x (tail t)) big (range 0 100 1) with cons 99 (tail big)
utest foldl (lam t. lam i. set t i (negi i)) big (range 0 1000 7) with
  map (lam i. if eqi (modi i 7) 0 then negi i else i) big
utest foldl (flip cons) [] big with reverse big

utest [map succ s, mapi addi s, mapReverse succ s, map succ (tail s)] with [[4, 2, 3], [3, 2, 4], [3, 2, 4], [2, 3]]
utest [foldl subi 0 s, foldr subi 0 s, foldl1 subi s, foldr1 subi s] with [-6, 4, 0, 4]
utest foldli (lam acc. lam i. lam x. addi acc (muli i x)) 0 s with 5
utest mapAccumL (lam acc. lam x. (addi acc x, acc)) 0 s with (6, [0, 3, 4])
utest mapAccumR (lam acc. lam x. (addi acc x, acc)) 0 s with (6, [3, 2, 0])
let collect = lam f. let seen = ref [] in f (lam x. modref seen (snoc (deref seen) x)); deref seen
utest collect (lam see. iter see s; iteri (lam i. lam. see i) s) with [3, 1, 2, 0, 1, 2]
utest collect (lam see. iter2 (lam x. lam y. see (subi x y)) s [1, 1]) with [2, 0]
utest collect (lam see. repeati see 2; repeat (lam. see 9) 2) with [0, 1, 9, 9]

utest (zip s "ab", unzip [(1, 'a'), (2, 'b')]) with ([(3, 'a'), (1, 'b')], ([1, 2], "ab"))
utest [zipWith subi s [1, 1, 1, 1], zipWithIndex (lam i. lam x. lam y. muli i (subi x y)) s [0, 0, 0]] with
  [[2, 0, 1], [0, 1, 4]]
utest foldl2 (lam acc. lam x. lam y. snoc acc (subi x y)) [] s [1, 2] with [2, -1]
utest [join [s, [], [0]], joinMap (make 2) [1, 2], seqJoin [0] [[1], [2]], seqJoin [0] []] with
  [[3, 1, 2, 0], [1, 1, 2, 2], [1, 0, 2], []]
utest [filter isOdd s, filterOption [Some 1, None ()], indices isOdd s] with [[3, 1], [1], [0, 1]]
utest partition isEven s with ([2], [3, 1])
utest [distinct eqi [2, 1, 2, 3, 1], distinctSorted eqi [1, 1, 2, 2]] with [[2, 1, 3], [1, 2]]

utest [any isEven s, any isEven none, forAll isOdd s, forAll isOdd none, seqMem eqi s 1] with
  [true, false, false, true, true]
utest [index isOdd s, lastIndex isOdd s, findi isEven s, findiLast isEven s, index (eqi 0) s, lastIndex (eqi 0) s]
with [Some 0, Some 1, Some 2, Some 2, None (), None ()]
utest [find isOdd s, findLast isOdd s, findMap (lam x. if lti x 3 then Some (negi x) else None ()) s] with
  [Some 3, Some 1, Some -1]
utest map (lam n. lowerBoundBinarySearch (lam x. subi x n) [1, 3, 3, 5]) [0, 3, 4, 6] with
  [Some 0, Some 1, Some 3, None ()]
utest [isPrefix eqi [3, 1] s, isPrefix eqi s [3], isSuffix eqi [1, 2] s, isSuffix eqi s [2], eqSeq eqi s (init s)]
with [true, false, true, false, false]
utest [seqCmp subi [9] [1, 1], seqCmp subi [1, 3] [1, 1], seqCmp subi s s] with [-1, 2, 0]

utest [sort subi s, mergeSort subi none, quickSort (flip subi) s, merge subi [1, 4] [2, 3, 5]] with
  [[1, 2, 3], [], [3, 2, 1], [1, 2, 3, 4, 5]]
utest sort subi (map (lam i. modi (muli i 387) 1000) big) with big
utest sort (lam a. lam b. subi a.0 b.0) [(1, 'a'), (0, 'b'), (1, 'c')] with [(0, 'b'), (1, 'a'), (1, 'c')]
utest (minIdx subi s, min subi s, max subi s, min subi none) with (Some (1, 1), Some 1, Some 3, None ())
utest (minOrElse (lam. 7) subi none, maxOrElse (lam. 7) subi s) with (7, 3)
utest permute "abc" [1, 2, 0] with "cab"
utest subseqReplace eqi [1, 1] [0] [1, 1, 1, 2] with [0, 1, 2]
utest (randIndex [5], randElem [5], randElem none) with (Some 0, Some 5, None ())
