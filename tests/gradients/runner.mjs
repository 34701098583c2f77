// Gives a model's log density and gradient at a point drawn from its prior, and the same from the model as it
// compiles without gradients, by finite differences. Each line of input is a request, and gets a line in reply.

import { createInterface } from "node:readline";
import * as coreppl from "../../js_runtime/src/coreppl/gradients/index.js";
import { Seq, seqOf } from "../../js_runtime/src/coreppl/rope.js";
import { addTrackedWeight, baseOf, scoreOf } from "../../js_runtime/src/gradients/densities.js";
import {
  backward,
  leaf,
  resetTape,
  TrackedTensor,
  tape,
  withOwnTape,
} from "../../js_runtime/src/gradients/tape.js";
import { Engine, weight } from "../../js_runtime/src/machine/engine.js";
import { restore, snapshot } from "../../js_runtime/src/machine/store.js";
import { Tensor } from "../../js_runtime/src/tensors/tensor.js";
import * as webppl from "../../js_runtime/src/webppl/gradients/index.js";
import * as lodash from "../../js_runtime/src/webppl/lodash.js";

const { session } = webppl;
const RUNTIMES = { coreppl: { ...coreppl }, webppl: { ...webppl } };
const STEP = 1e-6;

const numbersOf = (value) =>
  value instanceof Tensor ? [...value.data] : value instanceof Seq ? value.elements() : [value];
const like = (value, numbers) =>
  value instanceof Tensor
    ? new Tensor(value.dims, Float64Array.from(numbers))
    : value instanceof Seq
      ? seqOf(numbers)
      : numbers[0];

/** Runs one execution with the given draws, and adds any that are missing. */
class Replay extends Engine {
  constructor(model, choices, tracks) {
    super(model, true);
    Object.assign(this, { choices, tracks, ids: [] });
  }

  solve() {
    if (this.tracks) resetTape(this);
    if (this.launch() === undefined) return { density: -Infinity };
    if (this.tracks) backward();
    return { density: weight[0], adjoints: this.ids.map((ids) => ids.map((id) => tape.adjoints[id])) };
  }

  draw(dist, address) {
    const at = this.draws++;
    this.choices[at] ??= { address, value: baseOf(dist).sample(), isContinuous: dist.isContinuous };
    const value =
      this.tracks && dist.isContinuous ? this.track(this.choices[at].value, at) : this.choices[at].value;
    addTrackedWeight(scoreOf(dist, value));
    return value;
  }

  track(value, at) {
    const tensor = value instanceof Tensor ? new TrackedTensor(value) : null;
    const leaves = tensor ? null : numbersOf(value).map(leaf);
    this.ids[at] = numbersOf(value).map((_, i) => (tensor ? tensor.id + i : leaves[i].id));
    return tensor ?? like(value, leaves);
  }
}

function evaluate({ language }, { code, settings }, choices, tracks) {
  let found;
  const runtime = RUNTIMES[language];
  const done = Symbol("done");
  session.settings = settings;
  restore(start);
  runtime.probe = (_, entries) => {
    const run = () => new Replay(Object.values(entries)[0], choices, tracks).run();
    found = tracks ? withOwnTape(run) : run();
    throw done;
  };
  try {
    code(runtime);
  } catch (thrown) {
    if (thrown !== done) throw thrown;
  }
  return found;
}

function compare(request) {
  const [plain, differentiated] = request.builds.map(({ code, settings }) => ({
    code: new Function(`"use strict"; return ${code}`)(),
    settings,
  }));
  webppl.seedRandom(request.seed);
  const choices = [];
  const { density } = evaluate(request, plain, choices, false);
  if (!Number.isFinite(density)) return null;
  const { density: tracked, adjoints } = evaluate(request, differentiated, choices, true);
  const slopes = [];
  choices.forEach((choice, at) => {
    if (!choice.isContinuous) return;
    // A vector moves along its simplex.
    const direction = numbersOf(choice.value).map((_, i) => [1, -1, 0][Math.min(i, 2)]);
    const moved = (step) => {
      const value = like(
        choice.value,
        numbersOf(choice.value).map((x, i) => x + step * direction[i]),
      );
      return evaluate(request, plain, choices.with(at, { ...choice, value }), false).density;
    };
    slopes.push({
      found: direction.reduce((total, share, i) => total + share * adjoints[at][i], 0),
      left: (density - moved(-STEP)) / STEP,
      right: (moved(STEP) - density) / STEP,
    });
  });
  return { density, tracked, slopes };
}

session.bundles.lodash = lodash;
const start = snapshot();
for await (const line of createInterface({ input: process.stdin })) {
  let reply;
  try {
    reply = { results: compare(JSON.parse(line)) };
  } catch (error) {
    reply = { error: String(error?.stack ?? error) };
  }
  console.log(JSON.stringify(reply));
}
