"""Figures and plots of very large and very small numbers."""

import math
import re

import numpy as np
import pytest

from ppl2js.display.figures import figure
from tests.samples.documents import draws, pooled

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("value", "spread", "text"),
    [
        (0.62449, 0.161, "0.624"),
        (1234.56, 700, "1235"),
        (1.23456789e200, 1e200, "1.23e+200"),
        (1.23456789e200, 1e196, "1.234568e+200"),
        (-1.23456789e-200, 1e-204, "-1.234568e-200"),
        (1_700_000_123.4, 50, "1.7000001234e+09"),
        (1e-200, 0, "1e-200"),
        (0.0, 1e-200, "0"),
        (math.inf, math.nan, "inf"),
    ],
)
def test_a_figure_has_the_digits_that_its_spread_supports(value, spread, text):
    assert figure(value, spread) == text


@pytest.mark.parametrize("unit", [1e200, 1e-200])
def test_a_summary_and_its_plot_are_those_of_the_same_numbers_near_1(unit, tmp_path):
    values = np.random.default_rng(1).normal(5, 0.002, 2000)
    plain, scaled = pooled(draws(values)), pooled(draws(values * unit))
    expected, found = (
        np.array(re.search(r"(?m)^value .*", str(each.summary()))[0].split()[1:6], dtype=float)
        for each in (plain, scaled)
    )
    assert found / unit == pytest.approx(expected, rel=1e-9)
    [expected], [found] = (each.plot(tmp_path / "p.svg").axes for each in (plain, scaled))
    assert found.get_title("left") == f"value (in units of {unit:.0e})"
    assert found.get_xlabel() == expected.get_xlabel()
    assert [bar.get_height() for bar in found.patches] == pytest.approx(
        [bar.get_height() for bar in expected.patches]
    )


def test_a_huge_log_z_is_short():
    assert "\nlog Z  -1.234568e+200\n" in str(pooled(draws([1, 2], log_z=-1.23456789e200)).summary())
