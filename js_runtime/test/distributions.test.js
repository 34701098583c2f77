// What SciPy cannot check: tests/runtime compares draws and scores with it.

import assert from "node:assert/strict";
import test from "node:test";
import { ALMOST_ONE, HUGE, logGaussianTail, NEAR_ONE, TINY } from "../src/distributions/ends.js";
import * as distributions from "../src/distributions/index.js";
import { LogitNormal } from "../src/distributions/logit-normal.js";
import { logIntegralFrom } from "../src/distributions/quadrature.js";
import { ModelError } from "../src/errors.js";
import { seedRandom, standardExponential } from "../src/random/index.js";
import { vectorOf } from "../src/tensors/index.js";
import { sameValue } from "../src/values/index.js";
import { LogisticNormal } from "../src/webppl/families/simplex.js";

const d = { ...distributions };

const PARAMETERS = {
  Bernoulli: [0.3],
  Beta: [2, 5],
  Binomial: [40, 0.6],
  Cauchy: [1, 2],
  Chi2: [3],
  ClosedBeta: [2, 5],
  Dirichlet: [[1, 2, 3]],
  Discrete: [Array.from({ length: 40 }, (_, i) => i % 3)],
  Exponential: [2],
  Gamma: [2, 3],
  Gaussian: [1, 2],
  Geometric: [0.2],
  Laplace: [1, 2],
  LogNormal: [1, 2],
  Multinomial: [4, [0.2, 0.3, 0.5]],
  Poisson: [3],
  RandomInteger: [5],
  Reciprocal: [1, 30],
  Uniform: [-1, 4],
  UniformDiscrete: [-1, 4],
};

function draws(sample, count = 50) {
  seedRandom(3);
  return Array.from({ length: count }, sample);
}

test("the table above has every family", () => {
  const families = Object.keys(d).flatMap((name) => (name.startsWith("draw") ? [name.slice(4)] : []));
  assert.deepEqual(families.sort(), Object.keys(PARAMETERS).sort());
});

for (const [name, parameters] of Object.entries(PARAMETERS)) {
  const [Class, draw, score] = [d[name], d[`draw${name}`], d[`score${name}`]];
  const instance = new Class(...parameters);

  test(`${name}: the class and the fused functions agree to the bit`, () => {
    const values = draws(() => instance.sample());
    assert.deepEqual(
      draws(() => draw(...parameters)),
      values,
    );
    for (const value of values) assert.equal(instance.score(value), score(value, ...parameters));
    assert.ok(sameValue(instance, new Class(...parameters)));
  });

  test(`${name}: a value of the wrong type is impossible`, () => {
    for (const value of [undefined, null, NaN, "1", "abc", {}, [], [1], [null, 1, "3"], () => 1]) {
      assert.equal(instance.score(value), -Infinity);
    }
  });

  test(`${name}: bad parameters are refused in every form`, () => {
    parameters.forEach((good, position) => {
      const scalars = [undefined, null, NaN, "1", true, Infinity, -Infinity];
      const arrays = [undefined, null, 1, [], ...[...scalars, -1].map((bad) => [1, bad])];
      for (const bad of Array.isArray(good) ? arrays : scalars) {
        const given = parameters.map((each, i) => (i === position ? bad : each));
        for (const use of [() => new Class(...given), () => draw(...given), () => score(1, ...given)]) {
          assert.throws(
            use,
            (error) => error instanceof ModelError && error.message.startsWith(name.replace("Closed", "")),
          );
        }
      }
    });
  });

  if (instance.supportSize() > 0) {
    test(`${name}: the support is distinct values whose mass is 1`, () => {
      const values = Array.from({ length: instance.supportSize() }, (_, i) => instance.valueAt(i));
      const scores = values.map((_, i) => instance.scoreAt(i));
      assert.equal(new Set(values.map(String)).size, values.length);
      assert.deepEqual(
        scores,
        values.map((value) => instance.score(value)),
      );
      assert.ok(Math.abs(d.logSumExp(scores)) < 1e-12);
    });
  }

  if (instance.isContinuous) {
    test(`${name}: a drift step with the Hastings correction keeps the distribution`, () => {
      const first = (value) => (Array.isArray(value) ? value[0] : value);
      const starts = draws(() => instance.sample(), 20_000);
      const median = starts.map(first).sort((a, b) => a - b)[starts.length / 2];
      let up = 0;
      let down = 0;
      for (const x of starts) {
        const forward = instance.drift(x, 0.7);
        const y = forward.sample();
        const back = instance.drift(y, 0.7).score(x);
        assert.ok(back > -Infinity);
        if (-standardExponential() >= instance.score(y) + back - instance.score(x) - forward.score(y))
          continue;
        if (first(x) < median && first(y) >= median) up++;
        if (first(x) >= median && first(y) < median) down++;
      }
      assert.ok(up > 300 && Math.abs(up - down) < 4.5 * Math.sqrt(up + down), `${up} up, ${down} down`);
    });
  }
}

test("parameters outside their range are refused", () => {
  const cases = [
    ["Bernoulli", 1.01],
    ["Beta", 0, 1],
    ["Binomial", 2.5, 0.5],
    ["Binomial", -1, 0.5],
    ["Discrete", [0, 0]],
    ["Exponential", 0],
    ["Gamma", 1, 0],
    ["Gaussian", 0, 0],
    ["Geometric", 0],
    ["Poisson", -1],
    ["RandomInteger", 0],
    ["Reciprocal", 2, 1],
    ["Uniform", 2, 1],
    ["UniformDiscrete", 2, 1],
  ];
  for (const [name, ...parameters] of cases) assert.throws(() => new d[name](...parameters), ModelError);
});

test("points off the simplex are impossible", () => {
  assert.equal(d.scoreDirichlet([0.7, 0.8], [2, 2]), -Infinity);
  assert.equal(d.scoreDirichlet([1.5, -0.5], [1, 1]), -Infinity);
  assert.equal(d.scoreDirichlet([0, 1], [2, 2]), -Infinity);
  assert.equal(d.scoreDirichlet([0, 1], [1, 1]), 0);
});

test("an end of the support scores its tail's mass over its width", () => {
  const n = 200_000;
  for (const [dist, end, width] of [
    [new d.Gamma(0.001, 1000), TINY, TINY],
    [new d.Gamma(0.001, 1e100), TINY, TINY],
    [new d.Gamma(3, TINY), TINY, TINY],
    [new d.Beta(0.002, 0.01), TINY, TINY],
    [new d.Beta(0.002, 0.01), ALMOST_ONE, NEAR_ONE],
    [new d.Beta(2e-301, 8e-301), ALMOST_ONE, NEAR_ONE],
    [new d.LogNormal(-100, 800), TINY, TINY],
    [new d.LogNormal(-100, 800), HUGE, HUGE],
    [new LogitNormal(10, 30, 0, 1), ALMOST_ONE, NEAR_ONE],
    [new LogitNormal(10, 30, 3, 4), 3 + 2 ** -51, 1.5 * 2 ** -51],
  ]) {
    const share = draws(() => dist.sample(), n).filter((x) => x === end).length / n;
    const mass = Math.exp(dist.score(end) + Math.log(width));
    assert.ok(Math.abs(share - mass) < 4.5 * Math.sqrt((mass * (1 - mass)) / n), `${share} for ${mass}`);
  }
});

test("the Gaussian's tail agrees with SciPy's", () => {
  const fromScipy = [
    [-5, -2.8665161296376294e-7],
    [-1, -0.1727537790234499],
    [0, -Math.LN2],
    [2.9, -6.284058234947419],
    [3.1, -6.940688458421228],
    [40, -804.6084420137539],
  ];
  for (const [z, log] of fromScipy) assert.ok(Math.abs(logGaussianTail(z) / log - 1) < 1e-11, String(z));
});

test("CorePPL's Beta has its limit at an end, and WebPPL's nothing", () => {
  assert.equal(d.scoreClosedBeta(0, 1, 3), Math.log(3));
  assert.equal(d.scoreClosedBeta(1, 4, 1), Math.log(4));
  assert.equal(d.scoreClosedBeta(0, 2, 1), -Infinity);
  assert.equal(d.scoreClosedBeta(1, 2, 0.5), Infinity);
  assert.equal(d.scoreBeta(0, 1, 3), -Infinity);
});

test("huge counts keep their variance", () => {
  const n = 50_000;
  for (const [sample, mean, variance] of [
    [() => d.drawPoisson(1e15), 1e15, 1e15],
    [() => d.drawBinomial(1e15, 0.25), 0.25e15, 0.1875e15],
  ]) {
    const ratio = draws(sample, n).reduce((sum, x) => sum + (x - mean) ** 2, 0) / n / variance;
    assert.ok(Math.abs(ratio - 1) < 4.5 * Math.sqrt(2 / n), String(ratio));
  }
});

test("logSumExp neither overflows nor hides a NaN", () => {
  assert.equal(d.logSumExp([]), -Infinity);
  assert.equal(d.logSumExp([-Infinity, -Infinity]), -Infinity);
  assert.equal(d.logSumExp([-5000, -5000]), -5000 + Math.LN2);
  assert.equal(d.logSumExp([0, NaN]), NaN);
});

test("a LogisticNormal scores entries at the end by all that lies beyond", () => {
  const dist = new LogisticNormal(vectorOf([300, -200]), vectorOf([900, 500]));
  const points = draws(() => dist.sample().data, 100_000);
  // With all the other entries at the end, the remaining one has no freedom, so the score is a mass.
  for (const winner of [0, 1, 2]) {
    const corner = [0, 1, 2].map((i) => (i === winner ? ALMOST_ONE : TINY));
    const share = points.filter((point) => corner.every((x, i) => x === point[i])).length / points.length;
    const mass = Math.exp(dist.score(vectorOf(corner)) + 2 * Math.log(TINY));
    assert.ok(Math.abs(share - mass) < 4.5 * Math.sqrt(mass / points.length), `${share} for ${mass}`);
  }
});

test("quadrature finds a Gaussian's tail, wherever its peak is", () => {
  for (const [start, sigma] of [
    [-5000, 1],
    [-3, 1000],
    [0.5, 0.3],
    [700, 2],
  ]) {
    const found = logIntegralFrom((x) => d.scoreGaussian(x, 0, sigma), start);
    assert.ok(Math.abs(found - logGaussianTail(start / sigma)) < 1e-4, `${found} from ${start}`);
  }
});
