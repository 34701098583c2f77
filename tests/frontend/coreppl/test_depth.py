"""Deep recursion and long walks, in every mode. A quadratic walk would not finish."""

import pytest

from tests.support import run_source

PROGRAM = """
recursive let depth = lam n. if eqi n 0 then weight -1.; 0 else addi 1 (depth (subi n 1)) end
recursive
  let even = lam n. if eqi n 0 then weight -1.; true else odd (subi n 1)
  let odd = lam n. if eqi n 0 then false else even (subi n 1)
end
recursive let total = lam sum. lam s. if null s then sum else total (addi sum (head s)) (tail s) end
recursive let copy = lam s. match s with [x] ++ rest then cons x (copy rest) else [] end

mexpr
let million = assume (UniformDiscrete 1000000 1000000) in
let numbers = create million identity in
(depth million, even (muli 10 million), total 0 numbers, total 0 (copy (subsequence numbers 0 200000)))
"""


@pytest.mark.parametrize("cps", ["partial", "full", "none"])
def test_a_million_frames_and_ten_million_tail_calls(cps):
    done = run_source(PROGRAM, "ppl", samples=1, cps=cps)
    assert done.stdout == "-2.\n(1000000, true, 499999500000, 19999900000) 0.\n", done.stderr
