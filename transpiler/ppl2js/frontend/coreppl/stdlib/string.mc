-- Characters and strings. Letters and digits are those of ASCII.

let cmpChar = lam a. lam b. subi (char2int a) (char2int b)
let eqChar = lam a. lam b. eqc a b
let neqChar = lam a. lam b. not (eqc a b)
let ltChar = lam a. lam b. lti (cmpChar a b) 0
let leqChar = lam a. lam b. leqi (cmpChar a b) 0
let gtChar = lam a. lam b. gti (cmpChar a b) 0
let geqChar = lam a. lam b. geqi (cmpChar a b) 0

let _between = lam low. lam high. lam c. and (leqChar low c) (leqChar c high)
let isDigit = lam c. _between '0' '9' c
let isLowerAlpha = lam c. _between 'a' 'z' c
let isUpperAlpha = lam c. _between 'A' 'Z' c
let isAlpha = lam c. or (isLowerAlpha c) (isUpperAlpha c)
let isAlphanum = lam c. or (isAlpha c) (isDigit c)
let isAlphaOrUnderscore = lam c. or (isAlpha c) (eqc c '_')
let isLowerAlphaOrUnderscore = lam c. or (isLowerAlpha c) (eqc c '_')
let isWhitespace = lam c. match c with ' ' | '\n' | '\t' | '\r' then true else false

let char2upper = lam c. if isLowerAlpha c then int2char (subi (char2int c) 32) else c
let char2lower = lam c. if isUpperAlpha c then int2char (addi (char2int c) 32) else c
let digit2char = lam digit. get "0123456789" digit
let escapeChar = lam c. escapeString [c]
let showChar = lam c. join ["'", escapeChar c, "'"]

let emptyStr = ""
let eqString = lam s. lam t. eqSeq eqc s t
let neqString = lam s. lam t. not (eqString s t)
let cmpString = lam s. lam t. seqCmp cmpChar s t
let ltString = lam s. lam t. lti (cmpString s t) 0
let gtString = lam s. lam t. gti (cmpString s t) 0
let str2upper = lam s. map char2upper s
let str2lower = lam s. map char2lower s
let strIndex = lam c. lam s. index (eqc c) s
let strLastIndex = lam c. lam s. lastIndex (eqc c) s
let strStartsWith = lam part. lam s. isPrefix eqc part s
let strEndsWith = lam part. lam s. isSuffix eqc part s
let strJoin : String -> [String] -> String = lam separator. lam parts. seqJoin separator parts
let strReplace = lam old. lam new. lam s. subseqReplace eqc old new s
