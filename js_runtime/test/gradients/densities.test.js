import assert from "node:assert/strict";
import { test } from "node:test";
import * as corepplExports from "../../src/coreppl/gradients/index.js";
import { TINY } from "../../src/distributions/ends.js";
import { baseOf } from "../../src/gradients/densities.js";
import { edge, leaf, node, plain, resetTape } from "../../src/gradients/tape.js";
import * as webpplExports from "../../src/webppl/gradients/index.js";
import { checkGradient, tensor } from "./differences.js";

const [webppl, coreppl] = [{ ...webpplExports }, { ...corepplExports }];
const { Distribution, T, ad, dists, distributionOf, normalized, scoreOf } = webppl;
const { seqOf } = coreppl;

/** A value, and then the parameters. */
const SCALAR = {
  Bernoulli: [
    [true, 0.3],
    [false, 0.3],
  ],
  Beta: [[0.3, 1.5, 0.6]],
  Binomial: [
    [2, 5, 0.3],
    [0, 5, 0.3],
    [5, 5, 0.3],
  ],
  Cauchy: [[0.3, -1.2, 0.7]],
  Chi2: [[1.3, 3]],
  ClosedBeta: [[0.3, 1.5, 2.6]],
  Exponential: [[0.3, 1.5]],
  Gamma: [[0.3, 2.5, 0.6]],
  Gaussian: [[0.3, -1.2, 0.7]],
  Geometric: [
    [3, 0.3],
    [0, 0.3],
  ],
  Laplace: [
    [0.3, -1.2, 0.7],
    [-2.5, -1.2, 0.7],
  ],
  LogNormal: [[0.3, -1.2, 0.7]],
  Poisson: [
    [3, 1.7],
    [0, 1.7],
  ],
  RandomInteger: [[1, 3]],
  Reciprocal: [[1.3, 0.5, 2.5]],
  Uniform: [[0.3, -1.2, 0.7]],
  UniformDiscrete: [[1, 0, 3]],
};

/** The score as compiled code records it where it knows the family. */
function fused(name, ...operands) {
  const values = operands.map(plain);
  operands.forEach((operand, i) => {
    if (operand !== values[i]) edge(operand, webppl[`slopes${name}`][i](...values));
  });
  return node(webppl[`score${name}`](...values));
}

for (const name of Object.keys(webppl).flatMap((key) => key.match(/(?<=^slopes).+/) ?? [])) {
  test(`the slopes and the rule of ${name}`, () => {
    for (const operands of SCALAR[name]) {
      checkGradient((...args) => fused(name, ...args), ...operands);
      checkGradient(
        (x, ...parameters) => scoreOf(distributionOf(webppl[name], ...parameters), x),
        ...operands,
      );
    }
  });
}

test("at the end of a support, the score is the tail's", () => {
  checkGradient((a, b) => fused("Gamma", TINY, a, b), 0.01, 1.5);
  for (const x of [TINY, 1e300]) checkGradient((mu, sigma) => fused("LogNormal", x, mu, sigma), 3.5, 400.5);
  checkGradient((a, b) => fused("Beta", TINY, a, b), 0.01, 1.5);
  checkGradient((a, b) => fused("Beta", 1 - 2 ** -53, a, b), 1.5, 0.05);
  checkGradient((mu, sigma) => dists.IspNormal({ mu, sigma }).score(TINY), -600.5, 50.5);
  checkGradient(
    (a) => dists.Dirichlet({ alpha: webppl.Vector([a, 1.5]) }).score(webppl.Vector([TINY, 1])),
    0.01,
  );
  for (const x of [TINY, 1 - 2 ** -53]) {
    checkGradient((mu, sigma) => dists.LogitNormal({ mu, sigma, a: 0, b: 1 }).score(x), 3.5, 200.5);
  }
});

const vector = tensor([3, 1]);
const other = tensor([3, 1], 2);
const third = tensor([3, 1], 3);
const PS = [0.2, 1.5, 0.6];

/** Each gives a distribution and a value, from the arguments after it. */
const byName = (name, params, value) => [(p, x) => [dists[name](p), x], params, value];
const WEBPPL = {
  ...Object.fromEntries(
    dists
      .metadata()
      .filter(({ name }) => name in SCALAR)
      .map(({ name, params }) => {
        const [x, ...values] = SCALAR[name][0];
        return [name, [byName(name, Object.fromEntries(params.map((each, i) => [each.name, values[i]])), x)]];
      }),
  ),
  Categorical: [
    byName("Categorical", { ps: PS, vs: ["a", "b", "a"] }, "a"),
    byName("Categorical", { ps: vector, vs: [[1], [2], [3]] }, [2]),
    [(ps, v) => [dists.Categorical({ ps, vs: [[v], 1, [ad.scalar.mul(v, 1)]] }), [v]], PS, 0.4],
  ],
  Delta: [[(v) => [dists.Delta({ v }), ad.scalar.mul(v, 1)], 0.4]],
  DiagCovGaussian: [byName("DiagCovGaussian", { mu: vector, sigma: other }, third)],
  Dirichlet: [[(alpha, x) => [dists.Dirichlet({ alpha }), T.softmax(x)], vector, other]],
  Discrete: [byName("Discrete", { ps: PS }, 1), byName("Discrete", { ps: vector }, 2)],
  ImproperUniform: [byName("ImproperUniform", {}, 0.4)],
  IspNormal: [byName("IspNormal", { mu: 0.3, sigma: 1.4 }, 0.8)],
  KDE: [
    byName("KDE", { data: PS, width: 0.7 }, 0.8),
    byName("KDE", { data: [vector, other], width: third }, tensor([3, 1], 4)),
  ],
  LogisticNormal: [
    [(p, x) => [dists.LogisticNormal(p), T.softmax(x)], { mu: vector, sigma: other }, tensor([4, 1])],
  ],
  LogitNormal: [byName("LogitNormal", { mu: 0.3, sigma: 1.4, a: -0.5, b: 2.5 }, 0.8)],
  Marginal: [
    [
      (ps) => [dists.Marginal({ dist: normalized(ps).map((prob, i) => ({ val: [2, 0, 2][i], prob })) }), 2],
      PS,
    ],
  ],
  Mixture: [
    [
      (ps, a, b, x) => [dists.Mixture({ ps, dists: [dists.Gaussian(a), dists.Cauchy(b)] }), x],
      [0.4, 1.1],
      { mu: 0.1, sigma: 1.2 },
      { location: 0.5, scale: 0.6 },
      0.9,
    ],
    [
      (ps, p) => [dists.Mixture({ ps, dists: [dists.Delta({ v: 0 }), dists.Binomial({ n: 2, p })] }), 0],
      tensor([2, 1]),
      0.3,
    ],
  ],
  Multinomial: [[(ps) => [dists.Multinomial({ n: 3, ps: normalized(ps) }), [1, 0, 2]], PS]],
  MultivariateBernoulli: [[(ps) => [dists.MultivariateBernoulli({ ps }), webppl.Vector([1, 0, 1])], vector]],
  MultivariateGaussian: [
    [
      (mu, a, x) => [
        dists.MultivariateGaussian({ mu, cov: T.add(T.dot(a, T.transpose(a)), webppl.idMatrix(3)) }),
        x,
      ],
      vector,
      tensor([3, 3]),
      other,
    ],
  ],
  TensorGaussian: [byName("TensorGaussian", { mu: 0.3, sigma: 1.4, dims: [3, 1] }, vector)],
  TensorLaplace: [byName("TensorLaplace", { location: 0.3, scale: 1.4, dims: [3, 1] }, vector)],
};

/** All that a finite distribution tells. */
function tableOf(dist) {
  return Array.from({ length: dist.supportSize() }, (_, i) => [dist.valueAt(i), dist.scoreAt(i)]);
}

for (const { name } of dists.metadata()) {
  if (name === "SampleBasedMarginal") continue;
  test(`WebPPL's ${name}`, () => {
    assert.equal(webppl[`make${name}`], dists[name]);
    for (const [make, ...args] of WEBPPL[name]) {
      checkGradient(
        (...operands) => {
          const [dist, value] = make(...operands);
          const finite = dist.supportSize() > 0 ? [tableOf(dist), dist.entropy(), dist.MAP()] : [];
          const support = JSON.stringify(dist.support?.())?.includes("null") ? null : dist.support?.();
          return [scoreOf(dist, value), finite, support, dist.meta.name, String(dist).slice(0, 6)];
        },
        ...args,
      );
    }
  });
}

test("a position has the mass of all that hold its value, but is enumerated by itself", () => {
  checkGradient((ps) => {
    const dist = distributionOf(webppl.Position, ps, ["a", "b", "a"]);
    return [scoreOf(dist, 0), tableOf(dist)];
  }, PS);
});

test("parameters and outcomes keep their gradients", () => {
  checkGradient((mu) => dists.Gaussian({ mu, sigma: 2 }).params, 0.3);
  checkGradient((v) => [baseOf(dists.Delta({ v })).sample(), dists.Delta({ v }).params], vector);
  checkGradient((p, v) => baseOf(dists.Categorical({ ps: [0, p], vs: [1, { v }] })).sample(), 0.5, 0.3);
  checkGradient(
    (v) =>
      baseOf(dists.Mixture({ ps: [0, 1], dists: [dists.Poisson({ mu: 1 }), dists.Delta({ v })] })).sample(),
    0.3,
  );
});

test("what has no gradient is refused", () => {
  resetTape();
  assert.throws(() => dists.KDE({ data: [leaf(1), 2] }), /default `width` has no gradient/);
  assert.throws(() => dists.SampleBasedMarginal({ samples: [{ value: leaf(1) }] }), /no gradient/);
  assert.throws(() => dists.Gaussian({ mu: leaf(1), sigma: 1 }).sample(), /only enumeration/);
  assert.throws(() => dists.Gaussian({ mu: 0, sigma: leaf(-1) }), /but it is -1/);
});

const onSimplex = (x) => normalized(x);
/** A function for the value, its argument, and the parameters. */
const COREPPL = {
  Dirichlet: [onSimplex, PS, [0.5, 1, 2.5]],
  Discrete: [() => 1, null, PS],
  Multinomial: [() => [1, 0, 2], null, 3, PS],
  SeqCategorical: [() => 1, null, seqOf(PS)],
  SeqDirichlet: [(x) => seqOf(onSimplex(x)), PS, seqOf([0.5, 1, 2.5])],
  SeqMultinomial: [() => seqOf([1, 0, 2]), null, 3, seqOf(PS)],
};

for (const [name, Class] of Object.entries(coreppl)) {
  if (!(Class?.prototype instanceof Distribution) || name in SCALAR) continue;
  test(`CorePPL's ${name}`, () => {
    const [pointAt, ...args] = COREPPL[name];
    checkGradient(
      (x, ...parameters) => {
        const dist = distributionOf(Class, ...parameters);
        return [scoreOf(dist, pointAt(x)), tableOf(dist)];
      },
      ...args,
    );
  });
}

test("CorePPL's expectations", () => {
  for (const name of ["ClosedBeta", "Exponential", "Gamma", "Gaussian", "Reciprocal", "Uniform"]) {
    const [, ...parameters] = SCALAR[name][0];
    checkGradient((...args) => coreppl.expectation(distributionOf(coreppl[name], ...args)), ...parameters);
  }
});

test("CorePPL's Empirical", () => {
  checkGradient(
    (logWeights, v) => {
      const dist = coreppl.empiricalOf(seqOf(logWeights.map((_0, i) => ({ _0, _1: [v, 2, v][i] }))));
      return [scoreOf(dist, v), tableOf(dist), coreppl.expectation(dist), coreppl.empiricalSamples(dist)];
    },
    PS,
    0.4,
  );
});
