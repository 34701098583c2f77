"""What `viz` records, and that the pictures show it. One program makes all the charts, each under a title."""

import math

import numpy as np
import pytest
from scipy import stats

import ppl2js
from ppl2js.display import canvas
from ppl2js.display.charts.pictures import Picture
from ppl2js.display.transcript import interleave
from tests.support import run_json, run_source

pytestmark = pytest.mark.filterwarnings("error")

PROGRAM = """
var exact = function(model) { return Infer({method: 'enumerate'}, model); };
var drawn = function(samples, model) { return Infer({method: 'forward', samples: samples}, model); };
var normal = function() { return gaussian(0, 1); };

viz(Binomial({n: 6, p: 0.3}), 'binomial');
viz(Exponential({a: 2}), 'exponential');
viz.hist(Gaussian({mu: 0, sigma: 1}), {title: 'bins', numBins: 8, bounds: [-2, 2], xLabel: 'z'});
viz.density(Gaussian({mu: 3e200, sigma: 1e200}), 'huge');
viz.density(Gaussian({mu: 3e-200, sigma: 1e-200}), 'tiny');
viz(exact(function() {
  var a = flip(0.2);
  return {a: a, b: categorical([1, a ? 3 : 1, 4], ['x', 'y', 'z'])};
}), 'joint');
viz(drawn(10000, function() { var a = flip(0.3); return {a: a, x: gaussian(a ? 5 : 0, 1)}; }), 'mixture');
viz.heatMap(drawn(10000, function() { return {p: gaussian(10, 1), q: gaussian(-3e200, 5e199)}; }), 'heat');
viz(exact(function() { return repeat(13, function() { return flip(0.1); }); }), 'coins');
var times = _.range(50000);
viz.line(times, _.map(times, function(i) { return i === 31234 ? 9 : Math.sin(i); }), 'spike');
viz.line(['low', 'mid', 'high'], [1, 2, 3], 'named');
viz.bar(['b', 'a', 'b'], [1, -2, 3], 'repeated');
viz.bar([{x: 1, y: 2, g: 'u'}, {x: 4, y: 3, g: 'u'}, {x: 4, y: 5, g: 'v'}],
        {title: 'grouped', groupBy: 'g', xType: 'quantitative'});
viz.scatter([1, 2, 3, 4], [1e-200, undefined, Infinity, 2e-200], 'gaps');
viz([_.repeat('a', 1000) + 'x', _.repeat('a', 1000) + 'y'], 'long');
viz(drawn(2000, function() { return repeat(50, normal); }), 'wide');
"""


@pytest.fixture(scope="module")
def result():
    return ppl2js.compile(source=PROGRAM, language="webppl").run(seed=1)


@pytest.fixture(scope="module")
def charts(result):
    return {chart.options["title"]: chart for chart in result._runs[0].charts}


def picture(chart):
    with canvas.drawing(5, 3) as figure:
        notes = Picture(chart, figure).draw()
    return figure.axes[0], notes


def bars(collection):
    """Each upright bar's middle and height."""
    return np.array([(path.vertices[:4, 0].mean(), path.vertices[1, 1]) for path in collection.get_paths()]).T


def test_recording_changes_nothing_and_survives_saving(result, tmp_path):
    assert run_source(PROGRAM, "wppl").stdout == result.output + "undefined\n"
    [run] = result._runs
    assert [piece for piece in interleave(run.output, run.charts) if piece != ""] == list(run.charts)
    result.save(tmp_path / "r.json")
    assert ppl2js.load(tmp_path / "r.json").to_json() == result.to_json()


def test_bars_are_the_exact_probabilities(charts):
    places, heights = bars(picture(charts["binomial"])[0].collections[0])
    assert places == pytest.approx(range(7))
    assert heights == pytest.approx(stats.binom(6, 0.3).pmf(range(7)))
    false, true = (bars(each)[1] for each in picture(charts["joint"])[0].collections)
    assert false == pytest.approx(0.8 * np.array([1, 1, 4]) / 6)
    assert true == pytest.approx(0.2 * np.array([1, 3, 4]) / 8)


def test_a_histogram_heeds_its_options_and_says_what_it_hides(charts):
    axes, [note] = picture(charts["bins"])
    error = 4 * math.sqrt(0.2 * 0.8 / 10_000)
    assert bars(axes.collections[0])[1] == pytest.approx(
        np.diff(stats.norm.cdf(np.linspace(-2, 2, 9))), abs=error
    )
    assert (axes.get_xlabel(), axes.get_xlim()) == ("z", (-2, 2))
    assert float(note.partition("%")[0].split()[-1]) / 100 == pytest.approx(2 * stats.norm.cdf(-2), abs=error)


@pytest.mark.parametrize(
    ("title", "unit", "laws"),
    [
        ("exponential", "", [(1, stats.expon(scale=0.5))]),
        ("huge", "1e+200", [(1, stats.norm(3))]),
        ("tiny", "1e-200", [(1, stats.norm(3))]),
        ("mixture", "", [(0.7, stats.norm(0)), (0.3, stats.norm(5))]),
    ],
)
def test_a_curve_is_the_density_at_any_scale(charts, title, unit, laws):
    axes, notes = picture(charts[title])
    assert unit in axes.get_xlabel()
    assert notes == []
    for line, (share, law) in zip(axes.lines, laws, strict=True):
        xs, heights = line.get_data()
        step = xs[1] - xs[0]
        # Four standard errors of a share of 10,000 draws, and 0.01 for the smoothing.
        assert np.cumsum(heights) * step == pytest.approx(share * law.cdf(xs + step / 2), abs=0.02 + 0.01)


def test_a_heat_map_has_each_field_on_its_own_axis(charts):
    axes, _ = picture(charts["heat"])
    [mesh] = axes.collections
    corners, masses = mesh.get_coordinates(), mesh.get_array() / mesh.get_array().sum()
    middles = (corners[:-1, :-1] + corners[1:, 1:]) / 2
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("p", "q (in units of 1e+200)")
    assert (masses * middles[..., 0]).sum() == pytest.approx(10, abs=4 * 1 / 100)
    assert (masses * middles[..., 1]).sum() == pytest.approx(-3, abs=4 * 0.5 / 100)


def test_long_and_wide_data_is_thinned_and_keeps_what_matters(charts):
    [coins] = charts["coins"].tables
    assert (coins.rows, len(coins.weights), coins.weights[0]) == (2**13, 4000, pytest.approx(0.9**13))
    assert picture(charts["coins"])[1][0].startswith("The likeliest 30 of 8,192 values")
    xs, ys = picture(charts["spike"])[0].lines[0].get_data()
    assert len(xs) <= 4000
    assert (xs[0], xs[ys.argmax()], ys.max(), xs[-1]) == (0, 31234, 9, 49_999)
    assert [len(text) < 210 for text in set(charts["long"].tables[0].columns[0].values)] == [True, True]
    [wide] = charts["wide"].tables
    assert len(wide.columns) * len(wide.weights) <= 40_000
    assert sum(wide.weights) == pytest.approx(1)
    assert picture(charts["wide"])[1] == ["The first 40 of 50 fields."]


def test_given_points_keep_their_order_and_gaps_are_noted(charts):
    axes, _ = picture(charts["named"])
    assert [each.get_text() for each in axes.get_xticklabels()] == ["low", "mid", "high"]
    assert axes.lines[0].get_xydata().tolist() == [[0, 1], [1, 2], [2, 3]]
    axes, _ = picture(charts["repeated"])
    assert [each.get_text() for each in axes.get_xticklabels()] == ["b", "a", "b"]
    assert bars(axes.collections[0]) == pytest.approx(np.array([[0, 1, 2], [1, -2, 3]]))
    first, second = map(bars, picture(charts["grouped"])[0].collections)
    assert (first[1].tolist(), second[1].tolist()) == ([2, 3], [5])
    assert (first[0][1] + second[0][0]) / 2 == pytest.approx(4)
    axes, [note] = picture(charts["gaps"])
    assert axes.collections[0].get_offsets().compressed() == pytest.approx([1, 1, 4, 2])
    assert "2 of the points" in note


def test_a_run_records_only_so_many_charts():
    document = run_json("repeat(3000, function() { viz.bar([1], [1]); }); 0", "wppl")
    assert (len(document["charts"]), document["output"].count("\n")) == (2000, 3000)
