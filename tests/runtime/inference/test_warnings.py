"""What an engine says when it can tell that its answer is poor."""

import pytest

from tests.support import run_json

WALK = """
var walk = function(t, x) {
  if (t === 40) return x;
  var next = gaussian(x, 1);
  observe(Gaussian({mu: next, sigma: 0.5}), t / 4);
  return walk(t + 1, next);
};
Infer({method: 'alignedSMC', particles: 2000}, function() { return START; }).normalizationConstant
"""


@pytest.mark.parametrize(("start", "count"), [("walk(0, 0)", 0), ("flip() ? walk(0, 0) : walk(0, 1)", 1)])
def test_an_aligned_filter_says_when_it_collapses_for_want_of_checkpoints(start, count):
    warnings = run_json(WALK.replace("START", start), "wppl")["warnings"]
    assert ["no checkpoint" in warning for warning in warnings] == [True] * count
