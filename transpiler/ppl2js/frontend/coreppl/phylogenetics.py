"""The built-ins for matrices, `cancel`, and the variables that can be pruned or delayed.

Here `prune` and `delay` are `assume`, and `pruned` and `delayed` do nothing. `switches.py` makes them real.
"""

from collections.abc import Callable
from functools import partial

from ppl2js.ir import latents
from ppl2js.ir import primitives as p
from ppl2js.ir import terms as ir

_Build = Callable[[list[ir.Expr]], ir.Expr]

_MATRIX = "Tensor[Float]"
_OF_TWO = f"{_MATRIX} -> {_MATRIX} -> {_MATRIX}"
_MATRIX_FUNCTIONS = {
    "matrixCreate": f"[Int] -> [Float] -> {_MATRIX}",
    "matrixMulFloat": f"Float -> {_MATRIX} -> {_MATRIX}",
    **dict.fromkeys(("matrixExponential", "matrixTranspose"), f"{_MATRIX} -> {_MATRIX}"),
    **dict.fromkeys(("matrixMul", "matrixElemMul", "matrixElemAdd"), _OF_TWO),
    "tensorShape": "Tensor[a] -> [Int]",
    "vecToSeqExn": "Tensor[a] -> [a]",
}


def _checked(name: str, args: list[ir.Expr]) -> ir.Expr:
    return ir.Prim(p.Primitive(name, effect=p.Effect.CHECKED), args)


def _entry(args: list[ir.Expr]) -> ir.Expr:
    match args:
        case [matrix, ir.Prim(p.Primitive("seqOf"), [ir.Array([row, column])])]:
            return _checked("matrixEntry", [matrix, row, column])
    return _checked("tensorGetExn", args)


def _assume(args: list[ir.Expr]) -> ir.Expr:
    return ir.Draw(args[0], anywhere=False)


def _cancel(args: list[ir.Expr]) -> ir.Expr:
    weight = args[0].result if isinstance(args[0], ir.Block) else args[0]
    assert isinstance(weight, ir.Weight)
    score = ir.Prim(latents.CANCELLABLE, [weight.amount], span=weight.span)
    weight.amount = ir.Prim(p.NEGATE, [score], span=weight.span)
    return args[0]


IN_RUNTIME: dict[str, tuple[str, _Build]] = {
    **{name: (signature, partial(_checked, name)) for name, signature in _MATRIX_FUNCTIONS.items()},
    "tensorGetExn": ("Tensor[a] -> [Int] -> a", _entry),
    "cancel": ("() -> ()", _cancel),
}
TERMS: dict[str, tuple[str, _Build]] = {
    **IN_RUNTIME,
    "prune": ("Dist Int -> PruneInt", _assume),
    "pruned": ("PruneInt -> Int", lambda args: args[0]),
    "delay": ("Dist a -> Delay a", _assume),
    "delayed": ("Delay a -> a", lambda args: args[0]),
}
