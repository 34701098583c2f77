import assert from "node:assert/strict";
import test from "node:test";
import { Bernoulli, Gaussian } from "../src/distributions/index.js";
import { ByAddress, ByAlignment } from "../src/inference/chains/matching.js";
import { Mcmc } from "../src/inference/chains/mcmc.js";
import { minorsBefore, NO_DRAWS, positionOf, Reader, spliced } from "../src/inference/chains/spans.js";
import { RejuvenatingFilter } from "../src/inference/particles/rejuvenation.js";
import { noteChange, noteOutput } from "../src/machine/effects.js";
import { addWeight, checkpoint, EVERY, suspendDraw } from "../src/machine/engine.js";
import { Query } from "../src/machine/query.js";
import { randomBelow, seedRandom } from "../src/random/index.js";
import { session } from "../src/session.js";

const spanning = (choices) => spliced(NO_DRAWS, 0, 0, choices, choices.length);

test("a tree of draws behaves as an array, and its old versions stay as they were", () => {
  seedRandom(1);
  const make = () => ({ weight: randomBelow(100), score: randomBelow(100), minor: randomBelow(3) === 0 });
  const versions = [[NO_DRAWS, []]];
  for (let round = 0; round < 600; round++) {
    const [tree, list] = versions.at(-1);
    const most = round % 7 === 0 ? 600 : 3;
    const from = randomBelow(list.length + 1);
    const to = Math.min(list.length, from + randomBelow(most));
    const added = Array.from({ length: randomBelow(most) }, make);
    const next = [...list.slice(0, from), ...added, ...list.slice(to)];
    versions.push([spliced(tree, from, to, [...added, make()], added.length), next]);
    versions.at(-1)[0].summed();
  }
  for (const [tree, list] of versions) {
    const reader = new Reader(tree);
    const total = (field) => list.reduce((sum, choice) => sum + choice[field], 0);
    const { size, minors, weight, score } = tree.summed();
    assert.deepEqual(
      [size, minors, weight, score],
      [list.length, ...["minor", "weight", "score"].map(total)],
    );
    const seen = [0, 0];
    list.forEach((choice, i) => {
      assert.equal(reader.at(i), choice);
      assert.equal(minorsBefore(tree, i), seen[1]);
      assert.equal(positionOf(tree, choice.minor, seen[Number(choice.minor)]++), i);
    });
  }
});

test("the nth draw at an address is paired with the nth, and a step rejoins only where that goes on", () => {
  seedRandom(2);
  for (let round = 0; round < 300; round++) {
    const addresses = () => Array.from({ length: randomBelow(150) }, () => randomBelow(1 + round));
    const old = addresses().map((address) => ({ address, weight: 1 }));
    const matcher = new ByAddress();
    matcher.open(spanning(old), 0);
    const left = old.slice();
    for (const address of addresses()) {
      const at = left.findIndex((choice) => choice.address === address);
      const [wanted] = at < 0 ? [] : left.splice(at, 1);
      assert.equal(matcher.match(address), wanted);
      if (wanted === undefined || !matcher.goesOnFrom(wanted)) continue;
      const rest = old.slice(old.indexOf(wanted) + 1);
      assert.ok(rest.every((choice) => left.includes(choice)));
      assert.ok(left.every((a) => rest.includes(a) || rest.every((b) => a.address !== b.address)));
    }
    assert.equal(matcher.unpairedWeight(old.length), left.length);
  }
});

const query = new Query();

/** As compiled: each turn draws a coin and, on heads, a slab near the last one, which it weighs and logs. */
function spikes(length, { atTurn = () => {}, pauses = false } = {}) {
  const turn = (k, i) =>
    i === length ? k.resume(query) : suspendDraw({ resume: afterCoin, k, i }, new Bernoulli(0.5), 4 * i + 1);
  function afterCoin(heads) {
    const next = { resume: afterSlab, k: this.k, i: this.i };
    return heads ? suspendDraw(next, new Gaussian(0, 1), 4 * this.i + 2) : next.resume(0);
  }
  function afterSlab(x) {
    const { k, i } = this;
    addWeight(-((x - Math.sin(i)) ** 2));
    query.add(i % 50, x);
    atTurn(i, x);
    return pauses ? checkpoint({ resume: afterPause, k, i }, EVERY) : () => turn(k, i + 1);
  }
  function afterPause() {
    return turn(this.k, this.i + 1);
  }
  return (k) => turn(k, 0);
}

const STEPS = 1000;

const chain = (model, options) =>
  new Mcmc(model, {
    matcher: new ByAddress(),
    halts: true,
    samples: 21,
    burn: 0,
    stride: STEPS / 20,
    scored: true,
    ...options,
  });

/** Checks that rejoining changes no sample, and gives how many draws were run with it and without. */
function drawsRun(makeEngine) {
  const [quick, slow] = [true, false].map((watched) => {
    session.settings = { watched };
    seedRandom(3);
    const engine = makeEngine();
    return { ...engine.run(), draws: engine.draws };
  });
  assert.deepEqual(quick.values, slow.values);
  assert.notDeepEqual(quick.values[0], quick.values.at(-1));
  assert.ok(quick.scores.every((score, i) => Math.abs(score / slow.scores[i] - 1) < 1e-12));
  return [quick.draws, slow.draws];
}

for (const Matcher of [ByAddress, ByAlignment]) {
  test(`a step runs a few draws, however long the trace (${Matcher.name})`, () => {
    for (const length of [30, 600]) {
      const [quick] = drawsRun(() => chain(spikes(length), { matcher: new Matcher() }));
      assert.ok(quick < 2 * length + 3 * STEPS, `${quick}`);
    }
  });
}

test("a step that takes a new branch does not look through the trace", (t) => {
  session.settings = { watched: true };
  const reads = t.mock.method(Reader.prototype, "at");
  chain(spikes(1000)).run();
  // Each of the 21 tables reads every draw.
  assert.ok(reads.mock.callCount() < 21 * 2000 + 40 * STEPS, `${reads.mock.callCount()}`);
});

test("rejuvenation rejoins traces that particles share", () => {
  const options = { particles: 6, steps: 4, finalSteps: true, guided: false };
  const [quick, slow] = drawsRun(() => new RejuvenatingFilter(spikes(100, { pauses: true }), options));
  assert.ok(quick < slow / 10, `${quick} of ${slow}`);
});

test("no effect is skipped, and no reading of `query`", () => {
  for (const action of [noteOutput, () => addWeight(-Math.abs(query.getTable()[7]))]) {
    const [quick, slow] = drawsRun(() => chain(spikes(30, { atTurn: (i) => i === 29 && action() })));
    assert.equal(quick, slow);
  }
});

test("a callback makes the trace stale only if it changes something", () => {
  const withCallback = (action) => () => {
    const engine = chain(spikes(100), { onStep: () => engine.aside(action) });
    return engine;
  };
  assert.ok(drawsRun(withCallback(noteOutput))[0] < 4 * STEPS);
  const [quick, slow] = drawsRun(withCallback(noteChange));
  // Only the first step comes before any callback.
  assert.ok(slow - quick < 200, `${quick} of ${slow}`);
});

test("a score keeps no trace of a huge likelihood that is gone", () => {
  session.settings = { watched: true };
  seedRandom(4);
  let traces = 0;
  const atTurn = (i, x) => i === 40 && x === 0 && addWeight(-1e30);
  let last;
  const run = () => chain(spikes(80, { atTurn }), { onStep: (trace) => (last = trace) }).run();
  while (run().scores[0] > -1e29) assert.ok(++traces < 50);
  const exact = last.choices().reduce((total, { score, weight }) => total + score + weight, last.end.weight);
  assert.ok(exact > -1000 && Math.abs(last.score() - exact) < 1e-10);
});
