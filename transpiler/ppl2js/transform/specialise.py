"""Give each call of a library function its own copy of the function.

    map (f, xs); map (g, ys)   =>   let rec loop₁ = … f … in loop₁ (0); let rec loop₂ = … g … in loop₂ (0)

0-CFA judges a function once for all its calls. Without the copies, one suspending callback would put every
use of `map` into CPS.
"""

from ppl2js.ir import terms as t
from ppl2js.transform.inlining import Inlines, inline


def specialise(program: t.Program) -> None:
    inline(program, Inlines.LIBRARY)
