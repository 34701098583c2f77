"""Drawing from guides alone: where WebPPL would make a guide up, the prior must not stand in for it."""

import pytest

from tests.support import run_source


@pytest.mark.parametrize(
    "call",
    [
        "forwardGuide(model)",
        "Infer({method: 'forward', guide: true}, model)",
        "Infer(_.identity({method: 'forward', guide: true}), model)",
    ],
)
def test_a_draw_without_a_guide_is_an_error_at_its_line(call):
    done = run_source(f"var model = function() {{\n  return gaussian(5, 1) }};\n{call}", ".wppl")
    assert done.returncode == 1
    assert done.stderr.startswith("error: automatic guides are not supported")
    assert "model.wppl:2:" in done.stderr


def test_a_draw_may_have_a_guide_or_decline_one():
    program = """forwardGuide(function() {
        var guided = sample(Delta({v: 1}), {guide: function() { return Delta({v: 2}) }});
        return [guided, sample(Delta({v: 3}), {noAutoGuide: true})] })"""
    assert run_source(program, ".wppl").stdout == "[ 2, 3 ]\n"
