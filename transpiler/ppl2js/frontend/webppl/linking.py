"""Load the packages' JavaScript when the program starts, and connect it with the library.

Compiling runs none of a package's code. So what it takes from the library, and what it may replace there, is
judged from its text. A name that is missed stops the program with an error.
"""

import re
from collections.abc import Callable

from ppl2js.frontend.webppl import operations
from ppl2js.frontend.webppl.context import Unit, bind
from ppl2js.frontend.webppl.packages import Package
from ppl2js.ir.terms import Const, Expr, Let, Packages, Prim, Record, Statement, Var

_ENGINE = """
    sample factor observe sampleWithFactor Enumerate MCMC SMC Rejection ForwardSample IncrementalMH PMCMC
    AsyncPF AIS forward forwardGuide guide param setProposalBoundary
"""
_HELPERS = "display cache dp apply zeros ones mapData"
_OFFERED = f"{_ENGINE} {_HELPERS}".split()
"""WebPPL writes these in JavaScript, so a package's JavaScript finds them among the globals."""
_REPLACEABLE = f"{_HELPERS} _ util assert numeric print viz".split()
_FIXED = f"{_ENGINE} T ad dists query".split()
_GLOBAL = r"\b(?:global|globalThis|_top)"


def link(unit: Unit, packages: list[Package], built_in: Callable[[str], Expr]) -> list[Statement]:
    """The statements that load the packages. Their variables become part of `unit.provided`."""
    out: list[Statement] = []
    scripts = "\n".join(text for package in packages for text in package.script_texts)
    headers = "\n".join(text for package in packages for text in package.header_texts)
    if any(package.headers or (package.module and not package.is_node_module) for package in packages):
        # Only a function with a second parameter can keep its continuation.
        unit.packages = Packages.CAPTURING if re.search(r"\(\s*\w+\s*,\s*\w", headers) else Packages.CALLING
        unit.uses_lodash = True
        offered = [(name, built_in(name)) for name in _OFFERED if _is_used(name, scripts, headers)]
        out.append(Let(Var(), Prim(operations.PREPARE_PACKAGES, [Record(None, offered)])))
    replaced = [name for name in _REPLACEABLE if _is_defined(name, scripts, headers)]
    fixed = Const(" ".join(name for name in (*_FIXED, *_REPLACEABLE) if name not in replaced))
    variables = {}
    for package in packages:
        if package.module:
            load = Prim(operations.LOAD_PACKAGE, [Const(package.module), Const(package.variable)])
            variables[package.variable] = bind(out, load, package.variable)
        for path in package.headers:
            bind(out, Prim(operations.LOAD_HEADER, [Const(path), Const(package.name), fixed]))
    for name in replaced:
        unit.provided[name] = bind(out, Prim(operations.GLOBAL_OR, [Const(name), built_in(name)]), name)
    unit.provided.update(variables)
    return out


def _is_used(name: str, scripts: str, headers: str) -> bool:
    call = rf"(?:(?<![\w$.])|{_GLOBAL}\.|\benv\.){name}\s*(?:\(\s*[^(),]+,|\.(?:apply|call|cache)\()"
    return bool(re.search(call, scripts) or re.search(rf"\b{name}\b", headers))


def _is_defined(name: str, scripts: str, headers: str) -> bool:
    assigned = rf"\.{name}\s*=(?!=)"
    exported = rf"{assigned}|[{{,]\s*['\"]?{name}['\"]?\s*[:,}}(]"
    return bool(re.search(_GLOBAL + assigned, scripts) or re.search(exported, headers))
