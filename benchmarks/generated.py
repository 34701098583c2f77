"""Programs of any size, for timing the compiler. Each maker takes a size and gives source text."""

from collections.abc import Callable

Maker = Callable[[int], str]


def _reading(index: int) -> str:
    return f"{index * 7919 % 10_000 / 10_000:.6f}"


def _coreppl_functions(lines: int) -> str:
    count = lines // 5
    stages = (
        f"let stage{i} = lam level.\n"
        f"  let next = assume (Gaussian (mulf 0.5 (stage{i - 1} level)) 1.) in\n"
        f"  let scaled = if gtf next 0. then next else mulf 0.5 next in\n"
        f"  observe {_reading(i)} (Gaussian scaled 2.);\n"
        f"  addf scaled level\n"
        for i in range(1, count + 1)
    )
    model = f"stage{count} (assume (Gaussian 0. 1.))"
    return f"let stage0 = lam level : Float. level\n{''.join(stages)}mexpr\n{model}\n"


def _webppl_functions(lines: int) -> str:
    count = lines // 5
    stages = (
        f"var stage{i} = function(level) {{\n"
        f"  var next = gaussian(0.5 * stage{i - 1}(level), 1);\n"
        f"  observe(Gaussian({{mu: next > 0 ? next : 0.5 * next, sigma: 2}}), {_reading(i)});\n"
        f"  return next + level;\n"
        f"}};\n"
        for i in range(1, count + 1)
    )
    model = f"function() {{ return stage{count}(gaussian(0, 1)); }}"
    ending = f"expectation(Infer({{method: 'SMC', particles: 100}}, {model}));"
    return f"var stage0 = function(level) {{ return level; }};\n{''.join(stages)}{ending}\n"


def _coreppl_bindings(count: int) -> str:
    lets = (f"let x{i} = assume (Gaussian (mulf 0.5 x{i - 1}) 1.) in\n" for i in range(1, count + 1))
    return f"mexpr\nlet x0 = 0. in\n{''.join(lets)}x{count}\n"


def _webppl_bindings(count: int) -> str:
    lets = (f"var x{i} = gaussian(0.5 * x{i - 1}, 1);\n" for i in range(1, count + 1))
    return f"var x0 = 0;\n{''.join(lets)}x{count};\n"


def _literal(size: int) -> str:
    """An array of about `size` bytes."""
    return f"[{', '.join(map(_reading, range(size // 10)))}]"


def _coreppl_literal(size: int) -> str:
    return f"mexpr\nlet ys = {_literal(size)} in\nassume (Gaussian (foldl addf 0. ys) 1.)\n"


def _webppl_literal(size: int) -> str:
    return f"var ys = {_literal(size)};\ngaussian(sum(ys), 1);\n"


FUNCTIONS: dict[str, Maker] = {"ppl": _coreppl_functions, "wppl": _webppl_functions}
"""So many lines of small functions, each of which draws, branches and observes."""
BINDINGS: dict[str, Maker] = {"ppl": _coreppl_bindings, "wppl": _webppl_bindings}
"""So many draws in a row, each depending on the last."""
LITERAL: dict[str, Maker] = {"ppl": _coreppl_literal, "wppl": _webppl_literal}
"""One array literal of so many bytes."""


def sequence_walk(length: int) -> str:
    """A CorePPL model that walks a sequence of this length by `head` and `tail`, once a sample."""
    return (
        "mexpr\n"
        "recursive let total = lam sum. lam xs.\n"
        "  if null xs then sum else total (addf sum (head xs)) (tail xs)\n"
        "in\n"
        f"total (assume (Gaussian 0. 1.)) (create {length} int2float)\n"
    )
