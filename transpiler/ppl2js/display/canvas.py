"""Matplotlib in the project's style. It is imported only when something is drawn."""

import io
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from ppl2js.base import extras
from ppl2js.display.markup import showable
from ppl2js.samples.pooling import Floats

INK, GREY, FILL, PALE = "#1f2933", "#6b7580", "#4c8bc4", "#b9d3ea"
# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#000000", "#c9bd1f")
DOTS_PER_INCH = 150

LONGEST_LABEL = 28
_PLAIN_EXPONENTS = 20
_STYLE = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.formatter.use_mathtext": False,
    "axes.labelcolor": GREY,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.titleweight": "bold",
    "font.size": 9,
    "legend.frameon": False,
    "text.color": INK,
    "text.parse_math": False,
    "text.usetex": False,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
}


def library() -> Any:
    return extras.required("matplotlib", "plotting")


@contextmanager
def drawing(width: float, height: float, *, in_pyplot: bool = False) -> Iterator[Any]:
    """A figure of so many inches. One that stays out of pyplot needs no display, and is not kept alive."""
    matplotlib = library()
    # pyplot's first figure sets up a notebook's display, which the end of `rc_context` would undo.
    if in_pyplot:
        figure = extras.required("matplotlib.pyplot", "plotting").figure(figsize=(width, height))
    else:
        figure = extras.required("matplotlib.figure", "plotting").Figure((width, height), facecolor="white")
    with matplotlib.rc_context(_STYLE):
        figure.set_layout_engine("constrained", w_pad=0.12, h_pad=0.1)
        yield figure


def svg(figure: Any) -> bytes:
    """Call it inside `drawing`. The text stays text, so the browser's fonts supply any script."""
    settings = {"svg.fonttype": "none", "svg.hashsalt": "ppl2js", "svg.image_inline": True}
    image = io.BytesIO()
    with library().rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support|constrained_layout")
        figure.savefig(image, format="svg", dpi=DOTS_PER_INCH, metadata={"Date": None, "Creator": None})
    return image.getvalue()


def short(text: str, longest: int = LONGEST_LABEL) -> str:
    """Text on one line, of a length that leaves room for the picture."""
    text = " ".join(showable(text).splitlines())
    return text if len(text) <= longest else text[: longest - 1] + "…"


def legend(owner: Any, handles: Sequence[Any], labels: Sequence[str], **settings: Any) -> None:
    # Matplotlib leaves out a label that starts with an underscore, so each is set afterwards.
    key = owner.legend(handles, ["x"] * len(handles), **settings)
    for text, label in zip(key.get_texts(), labels, strict=True):
        text.set_text(short(label))


def unit_of(numbers: Floats) -> float:
    """What to divide very large or small numbers by, so that densities, areas and squares stay finite."""
    largest = float(np.abs(numbers[np.isfinite(numbers)]).max(initial=0))
    exponent = max(math.floor(math.log10(largest)), -307) if largest else 0
    return float(f"1e{exponent}") if abs(exponent) > _PLAIN_EXPONENTS else 1.0


def in_units(title: str, unit: float) -> str:
    return title if unit == 1 else f"{title} (in units of {unit:.0e})".strip()
