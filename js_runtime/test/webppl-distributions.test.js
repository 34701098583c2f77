import assert from "node:assert/strict";
import { createRequire } from "node:module";
import test from "node:test";
import { inspect } from "node:util";
import { seedRandom } from "../src/random/index.js";
import { session } from "../src/session.js";
import { sameValue } from "../src/values/index.js";
import { dists } from "../src/webppl/distributions.js";
import { exactMarginal, sampledMarginal, toPosterior } from "../src/webppl/marginal.js";
import { Vector } from "../src/webppl/tensor-functions.js";
import { print, viz } from "../src/webppl/viz.js";

const require = createRequire(import.meta.url);
const theirs = require("webppl/src/dists");

const near = (a, b) => assert.ok(a === b || Math.abs(a - b) < 1e-9, `${a} is not ${b}`);

test("every distribution of WebPPL is here, with its parameters and its kind of support", () => {
  const names = (meta) => [meta.name, meta.params.map((parameter) => parameter.name).sort()];
  assert.deepEqual(dists.metadata().map(names), theirs.metadata().map(names));
  for (const { name } of theirs.metadata().filter((meta) => meta.name !== "Mixture")) {
    assert.equal("support" in dists[name].prototype, "support" in theirs[name].prototype, name);
    assert.equal(dists[name].prototype.isContinuous, theirs[name].prototype.isContinuous, name);
  }
});

for (const [name, params] of [
  ["Bernoulli", { p: 0.25 }],
  ["Binomial", { n: 5, p: 0.3 }],
  ["Categorical", { ps: [1, 2, 3, 0, 5, 6, 7, 8], vs: ["2", 10, -1, 0.5, 2, [1], 10, { a: 1 }] }],
  ["Delta", { v: "x" }],
  ["Discrete", { ps: [1, 0, 3] }],
  ["Multinomial", { n: 3, ps: [0.2, 0.3, 0.5] }],
  ["RandomInteger", { n: 4 }],
]) {
  test(`${name} has WebPPL's support, in its order, and its summaries`, () => {
    const [actual, expected] = [dists[name](params), new theirs[name](params)];
    assert.deepEqual(actual.params, params);
    assert.deepEqual(actual.support(), expected.support());
    for (const value of expected.support()) near(actual.score(value), expected.score(value));
    assert.deepEqual(actual.MAP().val, expected.MAP().val);
    near(actual.entropy(), expected.entropy());
    near(dists.deserialize(dists.serialize(actual)).entropy(), expected.entropy());
  });
}

test("a Categorical is not changed by what happens to its arrays later", () => {
  const [ps, vs] = [
    [1, 0],
    ["b", "a"],
  ];
  const categorical = dists.Categorical({ ps, vs });
  vs.sort();
  ps.push(5);
  categorical.support().reverse();
  assert.deepEqual([categorical.sample(), categorical.score("b")], ["b", 0]);
});

test("a wrong call says how to write it", () => {
  const hint = "write `Gaussian({mu: ..., sigma: ...})`";
  assert.throws(() => dists.Gaussian(0, 1), { message: /takes one argument/, hint });
  assert.throws(() => dists.Gaussian(), { message: /takes a record/, hint });
  assert.throws(() => dists.Gaussian({ mu: 0, sigm: 1 }), { message: /`sigma`, not `sigm`/, hint });
  assert.throws(() => dists.Gaussian({ mu: 0, sigma: -1 }), /standard deviation .* -1/);
  assert.throws(() => dists.Delta({}), /needs the parameter `v`/);
  assert.throws(() => dists.Dirichlet({ alpha: [1, 1] }), { hint: /`Vector`/ });
  assert.throws(() => dists.Categorical({ ps: [1], vs: [1, 2] }), /1 probabilities for 2 values/);
  assert.throws(() => dists.Multinomial({ ps: [1, 1], n: 2 }), /total probability must be 1/);
});

test("distributions print their parameters", () => {
  const gaussian = new dists.Gaussian({ mu: 0, sigma: 1 });
  assert.equal(`${gaussian}`, "Gaussian({ mu: 0, sigma: 1 })");
  assert.equal(inspect(gaussian), `${gaussian}`);
});

test("an exact marginal normalises in log space and drops what is impossible", () => {
  const marginal = exactMarginal(["a", 3, "dead", 1], [-5000, -5000 + Math.LN2, -Infinity, -5000]);
  assert.deepEqual(marginal.support(), [1, 3, "a"]);
  near(marginal.score(3), -Math.LN2);
  assert.equal(marginal.score("dead"), -Infinity);
  assert.deepEqual(Object.keys(marginal.getDist()), ["1", "3", '"a"']);
  near(exactMarginal([0, 1], [0, -2000]).score(1), -2000);
  assert.throws(() => exactMarginal([1], [-Infinity]), /probability zero/);
});

test("outcomes that JSON confuses stay apart", () => {
  const values = [null, NaN, undefined, () => 1, () => 2, Infinity, "Infinity"];
  assert.deepEqual(
    Object.values(sampledMarginal(values, null).getDist()).map(({ val }) => val),
    values,
  );
});

test("a sampled marginal keeps its samples in order, and tallies them", () => {
  const marginal = sampledMarginal([{ a: 1, b: 2 }, "x", { b: 2, a: 1 }, { a: 1, b: 2 }], [-1, -2, -3, -4]);
  assert.deepEqual(marginal.samples[1], { value: "x", score: -2 });
  assert.equal(marginal.print(), 'Marginal:\n    {"a":1,"b":2} : 0.75\n    "x" : 0.25');
});

test("a sole outcome has probability exactly 1, however its weights round", () => {
  for (let n = 1; n < 30; n++) {
    const logWeights = Array.from({ length: n }, (_, i) => i / 7);
    assert.equal(sampledMarginal(new Array(n).fill("x"), null, logWeights).score("x"), 0);
  }
});

test("marginals draw in proportion to their weights", () => {
  const n = 20_000;
  for (const size of [3, 40]) {
    const values = Array.from({ length: size }, (_, i) => size - i);
    const logWeights = values.map(Math.log);
    for (const marginal of [exactMarginal(values, logWeights), sampledMarginal(values, null, logWeights)]) {
      seedRandom(size);
      const p = 2 / (size + 1);
      const hits = Array.from({ length: n }, () => marginal.sample()).filter((x) => x === size).length;
      near(marginal.score(size), Math.log(p));
      assert.ok(Math.abs(hits - n * p) < 4.5 * Math.sqrt(n * p * (1 - p)));
    }
  }
});

test("marginals are equal by content, whatever has been computed of them", () => {
  const [a, b] = [exactMarginal([[1], [2]], [0, 1]), exactMarginal([[1], [2]], [0, 1])];
  a.getDist();
  a.score([1]);
  assert.ok(sameValue(a, b));
  assert.ok(!sameValue(a, exactMarginal([[1], [2]], [0, 2])));
});

test("a posterior holds plain values", () => {
  const posterior = toPosterior(sampledMarginal([{ v: Vector([1, 2]) }, [dists.Bernoulli({ p: 1 })]], null));
  assert.deepEqual(posterior.samples, [{ v: [1, 2] }, [{ probs: [1, 0], support: [true, false] }]]);
  assert.deepEqual([...posterior.logWeights], [-Math.LN2, -Math.LN2]);
});

function drawn(draw) {
  let text = "";
  session.write = (more) => {
    text += more;
  };
  draw();
  return text;
}

test("a marginal is shown as a table", () => {
  const marginal = sampledMarginal([true, false, true, true, true, true], null);
  const table = `value  probability\ntrue      0.833333  ${"█".repeat(30)}\nfalse     0.166667  ${"█".repeat(6)}`;
  assert.equal(inspect(marginal), table);
  for (const show of [print, viz, viz.table, viz.hist, viz.auto])
    assert.equal(
      drawn(() => show(marginal)),
      `${table}\n`,
    );
});

test("a histogram's bins hold all the mass, at any scale", () => {
  for (const [offset, unit] of [
    [0, 1],
    [0, 1e-3],
    [-0.3, 0.1],
    [1e6, 0.37],
    [0, 1e-15],
    [-1e20, 1e18],
    [1, 2 ** -52],
  ]) {
    const lines = drawn(() => viz(Array.from({ length: 200 }, (_, i) => offset + i * unit)))
      .trim()
      .split("\n");
    const masses = lines.slice(2).map((line) => Number(line.trim().split(/\s+/)[2]));
    assert.ok(masses.length >= 5 && masses.length <= 25, lines.join("\n"));
    near(
      masses.reduce((a, b) => a + b),
      1,
    );
  }
});

test("a spread is right at any scale", () => {
  const numbers = Array.from({ length: 200 }, (_, i) => i + 0.5);
  const sd = Math.sqrt((200 ** 2 - 1) / 12);
  for (const exponent of ["+200", "-200"]) {
    const unit = Number(`1e${exponent}`);
    const data = numbers.map((x) => x * unit);
    const [, shown] = drawn(() => viz(data)).match(/sd (\S+),/);
    near(shown / unit, Number(sd.toPrecision(4)));
    near(dists.KDE({ data }).width / unit, 1.06 * sd * 200 ** -0.2);
  }
});

test("every chart takes every shape of data", (context) => {
  const recorded = [];
  session.publishChart = (chart) => recorded.push(chart);
  context.after(() => {
    session.publishChart = null;
  });
  const pairs = Array.from({ length: 150 }, (_, i) => ({ x: i / 7, y: i % 2 ? "odd" : "even" }));
  const inputs = [
    [[]],
    [[1]],
    [[1, Infinity, NaN, undefined]],
    [[1e308, -1e308]],
    [[5e-324, 1e-323]],
    [
      [1, 2, 3],
      [2, 4, 8],
    ],
    [
      ["a", "b"],
      [0, 0],
    ],
    [
      [
        [1, 2],
        [3, 4],
      ],
    ],
    [pairs],
    [sampledMarginal(pairs, null)],
    [dists.Beta({ a: 2, b: 2 }), { bounds: [0, 1] }],
    [Vector([1, 2])],
  ];
  for (const name of Object.keys(viz).filter((key) => key !== "print")) {
    for (const input of inputs)
      assert.match(
        drawn(() => viz[name](...input)),
        /\S.*\n$/,
        name,
      );
    assert.throws(() => viz[name](3), /needs a distribution or an array/);
    assert.equal(recorded.filter(({ kind }) => kind === name).length, inputs.length);
  }
});

test("a line runs from corner to corner", () => {
  const lines = drawn(() => viz.line([0, 10], [1, 3])).split("\n");
  assert.match(lines[0], /^3 ┤ {50,}\S+$/);
  assert.match(lines[14], /^1 ┤\S+$/);
  assert.match(lines[16], /^ +0 +10$/);
});
