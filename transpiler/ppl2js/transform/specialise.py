"""Give each call of a library function, or of a short one, its own copy of the function.

    let see = lam (y). weight (f y) in see (1); if c then see (2) else ()
    =>   weight (f 1); if c then weight (f 2) else ()

0-CFA judges a function once for all its calls. Without the copies, one suspending callback would put every
use of `map` into CPS, and one random argument of `max` would make every other maximum random.
"""

from ppl2js.ir import terms as t
from ppl2js.transform.inlining import Inlines, inline


def specialise(program: t.Program) -> None:
    # A function is short or not with its library calls written out.
    inline(program, Inlines.LIBRARY)
    inline(program, Inlines.SHORT)
