"""Run many samplers on one program, compiling it once for each strategy that they need."""

from collections import defaultdict
from functools import cache
from pathlib import Path
from random import Random

from ppl2js import compiler, pipeline
from ppl2js.backend.emit import emit
from ppl2js.backend.printer import print_program
from ppl2js.base.options import Options
from ppl2js.base.source import Source
from ppl2js.ir import terms as t
from ppl2js.ir.walk import bindings
from tests.semantics.interpreter import Interpreter, Trace
from tests.semantics.posteriors import SAMPLERS as PLAIN_SAMPLERS
from tests.semantics.posteriors import Sampler
from tests.semantics.same_draws import ANY_METHOD, _copy, lower
from tests.semantics.servers import Server
from tests.semantics.values import Discard

RUNNER = Server(Path(__file__).with_name("runner.mjs"))
FUEL = 1500
_SHARED = pipeline.PASSES.index("extract")
"""The passes before this one heed neither the strategy nor whether to optimise."""
_SMALLEST = {"coreppl": "infer METHOD (lam. 0)", "webppl": "Infer(METHOD, function() { return 0; })"}


def lightweight(fields):
    return Sampler("mcmc-lightweight", f"(LightweightMCMC {{{fields}}})")


SAMPLERS = {
    "coreppl": [
        *PLAIN_SAMPLERS["coreppl"],
        lightweight("driftKernel = true, driftScale = 0.6"),
        lightweight("driftKernel = true, driftScale = 0.6, aligned = true, globalProb = 0."),
    ],
    "webppl": [
        *PLAIN_SAMPLERS["webppl"],
        Sampler("SMC", "{method: 'SMC', rejuvSteps: 3, finalRejuv: false, importance: 'ignoreGuide'}", True),
    ],
}


class Program:
    """A text whose top level poses one problem, with METHOD for the method."""

    def __init__(self, language, text, data=None, method=None):
        """Only a program that is lowered with a `method` that needs gradients can run such methods."""
        self.language, self.data = language, data or {}
        self.lowered = _begin(language, text.replace("METHOD", method or ANY_METHOD[language]), self.data)

    def build(self, strategies, *, optimise=True):
        """Code that takes its method's options from the runner, and the settings that go with it."""
        program = _copy(self.lowered)
        problem = _problem(program)
        problem.runner, problem.strategies = "probe", strategies
        return _finish(program, Options(optimise=optimise, data=self.data))


def run(language, build, runs, summary, **details):
    """Each run has `options` and a `seed`, and maybe `data`. `runner.mjs` has the kinds of summary."""
    return RUNNER.ask(kind="run", language=language, runs=runs, summary=summary, **build, **details)


@cache
def plan(language, sampler):
    """The strategies that the front end picks for a sampler, and the options that it gives the runtime."""
    program = _begin(language, _SMALLEST[language].replace("METHOD", sampler.text), {})
    problem = _problem(program)
    problem.runner = "probe"
    return problem.strategies, RUNNER.ask(kind="options", language=language, **_finish(program, Options()))


def by_strategy(language, samplers):
    groups = defaultdict(list)
    for sampler in samplers:
        groups[plan(language, sampler)[0]].append(sampler)
    return groups


def screen(case, tries=3):
    """Raises `Discard` for a program of the grammar that is slow, or whose weights are tiny."""
    random = Random(case.seed)
    interpreter = Interpreter(
        lambda execute: (execute(Trace([], random.randrange)) for _ in range(tries)), FUEL
    )
    if all(each.log_weight < -4 for each in interpreter.run(lower(case))):
        raise Discard("its weights are too small")


def _begin(language, text, data):
    options = Options(data=data)
    return pipeline.run(
        compiler.lower(Source("generated", text), options, language), options, pipeline.PASSES[_SHARED - 1]
    )


def _problem(program):
    top_level = bindings(program.body, into_functions=False)
    (problem,) = (value for _, value in top_level if isinstance(value, t.Infer))
    return problem


def _finish(program, options):
    compilation = pipeline.Compilation(program, options)
    for name in pipeline.PASSES[_SHARED:]:
        compilation.apply(name)
    return {
        "code": print_program(emit(program)).text,
        "settings": program.settings,
        "bundle": program.bundles[0],
    }
