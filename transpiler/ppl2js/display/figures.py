"""What a summary says, in words and digits. `text.py` lays it out for a terminal, and `page.py` as HTML."""

import math
from collections.abc import Sequence

from ppl2js.base import extras
from ppl2js.samples.parts import Part, label
from ppl2js.samples.pooling import Pool
from ppl2js.samples.rows import Row

Rows = Sequence[tuple[Part, Row]]

_MOST_TABLES = 8
_MOST_OUTCOMES = 12
_LARGEST_PLAIN = 1e9
_MOST_DECIMALS = 6
_ROUNDING = 1e-12
"""A spread that is this small a share of its value is only rounding."""


def figure(value: float, *spreads: float) -> str:
    """A number to the place of the third digit of the least of its spreads."""
    if not math.isfinite(value):
        return f"{value}"
    scale = min((each for each in spreads if _ROUNDING * abs(value) < each < math.inf), default=None)
    if scale is None:
        return f"{value:z.4g}"
    decimals = 2 - math.floor(math.log10(scale))
    if abs(value) < _LARGEST_PLAIN and (decimals <= _MOST_DECIMALS or abs(value) >= 1e-3):
        return f"{value:z.{max(0, decimals)}f}"
    return f"{value:.{max(2, math.floor(math.log10(abs(value))) + decimals)}e}" if value else "0"


def probability(value: float) -> str:
    return f"{value:.4f}" if value >= 5e-5 else f"{value:.0e}"


def facts(pool: Pool) -> list[tuple[str, str]]:
    """What holds of the run as a whole, each with its name."""
    found = []
    if (log_z := pool.log_z) is not None:
        spread = pool.log_z_sd if pool.kind != "exact" and math.isfinite(log_z) else None
        across = f"  (sd {spread:.2g} across {len(pool.chains)} chains)" if spread is not None else ""
        form = ".6e" if abs(log_z) >= _LARGEST_PLAIN else ".6f" if pool.kind == "exact" else ".3f"
        found.append(("log Z", f"{log_z:{form}}{across}"))
    if (rate := pool.acceptance_rate) is not None:
        found.append(("acceptance rate", f"{rate:.1%}"))
    stats = pool.sample_stats
    if not pool.is_empty and {"diverging", "tree_depth"} <= stats.keys():
        depths = stats["tree_depth"]
        found.append(("divergences", f"{stats['diverging'].sum():,}"))
        found.append(("tree depth", f"{depths.mean():.1f} on average, {depths.max()} at most"))
    return found


def notes(pool: Pool, rows: Rows) -> list[str]:
    if pool.is_empty:
        return ["No execution was possible, so there is nothing to summarise."]
    if pool.is_resampled:
        return ["ESS is an upper bound: resampled particles share ancestors."]
    found = []
    if pool.kind == "chain" and any(len(row.probabilities or ()) == 1 for _, row in rows):
        found.append("A part that never changed is either certain, or one that the chain cannot move.")
    if pool.kind == "chain" and extras.optional("arviz") is None:
        found.append("For ESS and R-hat, install ArviZ: pip install arviz")
    return found


def divide(pool: Pool, rows: Rows) -> tuple[Rows, Rows]:
    """The parts that get a line of figures, and those that get a table of probabilities. Some get both."""
    tabular = [(part, row) for part, row in rows if part.is_tabular(pool.kind == "exact")]
    if len(tabular) > _MOST_TABLES:
        tabular = [(part, row) for part, row in tabular if part.values.dtype == object]
    tabular = [
        (part, row) for part, row in tabular if len(rows) == 1 or not (part.is_numeric and row.sd == 0)
    ]
    tabulated = {part for part, _ in tabular}
    return [(part, row) for part, row in rows if part.is_numeric or part not in tabulated], tabular


def cells(pool: Pool, rows: Rows) -> list[list[str]]:
    """A heading, and a line for each part, without the columns that are empty."""
    lines = [["", "mean", "sd", "5%", "50%", "95%", "ESS", "R-hat"]]
    lines += ([part.name, *_measures(part, row), *quality(pool, row)] for part, row in rows)
    kept = [0, *(index for index in range(1, len(lines[0])) if any(line[index] for line in lines[1:]))]
    return [[line[index] for index in kept] for line in lines]


def _measures(part: Part, row: Row) -> list[str]:
    if row.mean is None or row.sd is None:
        return [""] * 5
    sd = 0.0 if row.sd < _ROUNDING * abs(row.mean) < math.inf else row.sd
    spreads = (sd, (row.q95 or 0) - (row.q5 or 0))
    # A heavy tail makes these two far larger than the quantiles' spread, and no better known for that.
    moments = [figure(each, *spreads[: 1 if sd >= _LARGEST_PLAIN else 2]) for each in (row.mean, sd)]
    whole = part.values.dtype.kind == "i"
    return moments + [
        "" if each is None else f"{each:.0f}" if whole and abs(each) < 2**53 else figure(each, *spreads)
        for each in (row.q5, row.median, row.q95)
    ]


def quality(pool: Pool, row: Row) -> tuple[str, str]:
    """ESS and R-hat."""
    bound = "≤" if pool.is_resampled else ""
    return (
        "" if row.ess is None else f"{bound}{row.ess:,.0f}",
        "" if row.r_hat is None else f"{row.r_hat:.2f}",
    )


def quality_in_words(pool: Pool, part: Part, row: Row) -> str:
    """For the table of a part that has no line of figures."""
    pairs = zip(("ESS", "R-hat"), quality(pool, row), strict=True)
    return "" if part.is_numeric else "  ".join(f"{name} {value}" for name, value in pairs if value)


def outcomes(table: Sequence[tuple[object, float]]) -> list[tuple[str, float]]:
    """The first values of a table of probabilities, and then the rest as one."""
    shown = [(label(value), share) for value, share in table[:_MOST_OUTCOMES]]
    if rest := table[_MOST_OUTCOMES:]:
        shown.append((f"({len(rest):,} more)", sum(share for _, share in rest)))
    return shown
