"""ppl2js: a compiler from probabilistic programs to JavaScript.

    model = ppl2js.compile("coin.ppl", method="smc-bpf")
    posterior = model.run(samples=20_000, seed=1, chains=4)
    print(posterior.summary())

The names in `__all__` are the public interface. Each is imported on first use, because every start of the
command line passes through this file.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ppl2js.base.errors import CompileError, DataError, Ppl2jsError, RunError
    from ppl2js.model import Model, compile
    from ppl2js.posterior import Posterior, load
    from ppl2js.samples.diagnostics import InferenceWarning
    from ppl2js.summary import Summary

__all__ = [
    "CompileError",
    "DataError",
    "InferenceWarning",
    "Model",
    "Posterior",
    "Ppl2jsError",
    "RunError",
    "Summary",
    "compile",
    "load",
]

_HOMES = {
    "CompileError": "base.errors",
    "DataError": "base.errors",
    "InferenceWarning": "samples.diagnostics",
    "Model": "model",
    "Posterior": "posterior",
    "Ppl2jsError": "base.errors",
    "RunError": "base.errors",
    "Summary": "summary",
    "compile": "model",
    "load": "posterior",
}


def load_ipython_extension(shell: object) -> None:
    """IPython calls this for `%load_ext ppl2js`."""
    from ppl2js.cli.magic import register

    register(shell)


if not TYPE_CHECKING:

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'ppl2js' has no attribute {name!r}")
        from importlib import import_module

        value = globals()[name] = getattr(import_module(f"ppl2js.{_HOMES[name]}"), name)
        return value

    def __dir__():
        return __all__
