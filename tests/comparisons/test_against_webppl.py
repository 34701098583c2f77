"""Whole comparisons with the real WebPPL."""

from pathlib import Path

import pytest

import ppl2js
from benchmarks.models import EXAMPLES, TITLES, inference, webppl_example
from comparisons.__main__ import example_cases, main
from comparisons.agreement import disagreements
from comparisons.systems import compare, on_webppl


def test_the_right_coin_agrees_and_a_wrong_one_is_caught() -> None:
    source = webppl_example("coin", inference("SMC", 500))
    theirs = on_webppl(source, range(1, 9))

    def failed(text: str) -> list[str]:
        checks = compare(ppl2js.compile(source=text, language="webppl"), theirs)
        return [check.name for check in disagreements(checks)]

    assert failed(source) == []
    assert {"log Z", "mean of value"} <= set(failed(source.replace("beta(2, 2)", "beta(2, 4)")))


def test_the_command_compares_enumeration_exactly(tmp_path: Path, capsys: pytest.CaptureFixture[str]) -> None:
    silent = tmp_path / "silent.wppl"
    silent.write_text("display(1);\n", encoding="utf-8")
    assert main([str(EXAMPLES / "rsa.wppl"), str(silent)]) == 1
    printed = capsys.readouterr().out
    assert "rsa.wppl: agrees in all 3 checks" in printed
    assert printed.count("exact") == 3
    assert "silent.wppl: NOT COMPARED: the program ends in no value" in printed


def test_tensors_marginals_and_infinities_in_a_result_are_read_alike() -> None:
    source = """Infer({method: 'enumerate'}, function() {
      var inner = Infer({method: 'enumerate'}, function() { return flip(0.3); });
      return {v: Vector([flip(0.2) ? 1 : 2]), m: Matrix([[1, 2]]), d: inner, low: -Infinity, no: undefined};
    });"""
    checks = compare(ppl2js.compile(source=source, language="webppl"), on_webppl(source, range(8)))
    assert sorted(check.ours for check in checks) == pytest.approx([0.2, 0.8])
    assert not disagreements(checks)


@pytest.mark.parametrize("name", TITLES)
def test_an_example_agrees_in_both_languages(name: str) -> None:
    for title, run in example_cases(name, range(1, 9), particles=60):
        assert not disagreements(run()), title
