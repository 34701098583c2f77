"""The code for a frame that `optimise.intern` has marked.

    {resume = code, node, k}
    =>   let site = @frameSite () in let repeats = lam (node, k). … site.latest.node === node … in
         if repeats (node, k) then site.again () else site.made ({resume = code, node, k})

Each site has comparisons of its own, so that V8 knows the type of every field.
"""

from ppl2js.ir import terms as t
from ppl2js.ir.primitives import EQUAL, NOT, NOT_EQUAL, Form, Primitive
from ppl2js.ir.walk import bind, ending_in
from ppl2js.transform.machine import machine

_SAME_VALUE = Primitive("Object.is", Form.GLOBAL)


def interned(frame: t.Record, out: list[t.Statement], top_level: list[t.Statement]) -> t.Expr:
    _, *fields = frame.fields
    site = bind(top_level, machine("frameSite"), "site")
    repeats = bind(top_level, _comparison(site, [label for label, _ in fields]), "repeats")
    again = ending_in([], t.Invoke(site, t.Const("again"), []))
    making: list[t.Statement] = []
    made = ending_in(making, t.Invoke(site, t.Const("made"), [bind(making, frame)]))
    return t.If(bind(out, t.Call(repeats, [value for _, value in fields])), again, made)


def _comparison(site: t.Var, labels: list[str]) -> t.Lambda:
    """Are these the fields of the site's latest frame?"""
    out: list[t.Statement] = []

    def refuse_if(test: t.Expr) -> None:
        bind(out, t.Leave(bind(out, test), t.Block([], t.Const(False))))

    latest = bind(out, t.Get(site, "latest"), "latest")
    refuse_if(t.Prim(EQUAL, [latest, t.Const(None)]))
    params = [t.Var(label) for label in labels]
    for param in params:
        quick: list[t.Statement] = []
        differs = t.Prim(NOT_EQUAL, [bind(quick, t.Get(latest, param.name)), param])
        # `===` takes -0 for 0. `Object.is` does not, but is a call.
        exact: list[t.Statement] = []
        same = bind(exact, t.Prim(_SAME_VALUE, [bind(exact, t.Get(latest, param.name)), param]))
        refuse_if(t.If(param, ending_in(quick, differs), ending_in(exact, t.Prim(NOT, [same]))))
    return t.Lambda(params, t.Block(out, t.Const(True)))
