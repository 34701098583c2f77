"""Inline the functions that are small or called once, and fold what that lays open.

let scaled = lam (x). … x * 2. … in scaled (3.)   =>   … 6. …
"""

from ppl2js.ir import terms as t
from ppl2js.transform.inlining import Inlines, inline


def simplify(program: t.Program) -> None:
    inline(program, Inlines.CHEAP)
