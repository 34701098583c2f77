"""The optional libraries."""

import warnings
from importlib import import_module
from typing import Any

from ppl2js.base.errors import Ppl2jsError

_TITLES = {"arviz": "ArviZ", "matplotlib": "Matplotlib"}


def optional(module: str) -> Any:
    """The module, or `None` if it is not installed."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FutureWarning)  # ArviZ announces its next version on import.
            return import_module(module)
    except ImportError:
        return None


def required(module: str, purpose: str) -> Any:
    if (found := optional(module)) is None:
        package = module.partition(".")[0]
        raise Ppl2jsError(
            f"{purpose} needs {_TITLES.get(package, package)}", hint=f"run `pip install {package}`"
        )
    return found
