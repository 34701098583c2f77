// Runs a compiled program under given options, many times, and sums up each posterior. Each line of input is a
// request, and gets a line in reply.

import { createInterface } from "node:readline";
import * as coreppl from "../../js_runtime/src/coreppl/index.js";
import { ModelError } from "../../js_runtime/src/errors.js";
import { Carrier } from "../../js_runtime/src/inference/chains/carrying.js";
import { Mcmc } from "../../js_runtime/src/inference/chains/mcmc.js";
import { restore, snapshot } from "../../js_runtime/src/machine/store.js";
import { uniform } from "../../js_runtime/src/random/index.js";
import { Position } from "../../js_runtime/src/webppl/families/position.js";
import * as webppl from "../../js_runtime/src/webppl/index.js";

const { session } = coreppl;
const RUNTIMES = { coreppl: { ...coreppl }, webppl: { ...webppl } };
const SOLVERS = { coreppl: "inferProblem", webppl: "infer" };

/** While this is a list, each state of a chain adds its draws to it. */
let states = null;

/** A draw's value as WebPPL would have it. */
function valueIn({ dist, value }) {
  return dist instanceof Position ? dist.vs[value] : value;
}

// A step tosses coins for whether to keep values as WebPPL does. While states are listed, they all say yes.
const { clear } = Carrier.prototype;
Carrier.prototype.clear = function () {
  clear.call(this);
  if (states !== null) this.byPosition = this.byFamily = false;
};

const { step } = Mcmc.prototype;
Mcmc.prototype.step = function (trace) {
  const next = step.call(this, trace);
  if (states !== null && next !== trace) states.push(next.choices().map(valueIn));
  return next;
};

/** The first sample after the share `burn` of a chain. */
function firstKept({ kind, samples, perStep = 1 }, burn) {
  return kind === "chain" ? perStep * Math.floor((burn * samples.length) / perStep) : 0;
}

function drawByWeight({ samples, logWeights }, from, to) {
  let total = 0;
  let chosen;
  for (let i = from; i < to; i++) {
    const weight = Math.exp(logWeights[i]);
    total += weight;
    if (uniform() * total <= weight) chosen = samples[i];
  }
  return chosen;
}

const SUMMARIES = {
  /** Everything, with the logarithms as text since JSON has no infinities. */
  whole: ({ samples, logWeights, logZ, acceptanceRate }) => ({
    samples,
    logWeights: Array.from(logWeights, String),
    logZ: String(logZ ?? Number.NaN),
    acceptanceRate,
  }),

  /** For each event `[position, threshold]`, the chance that the number at that position is above it. */
  tails(posterior, { events, burn }) {
    const { samples, logWeights, logZ } = posterior;
    const masses = events.map(() => 0);
    let total = 0;
    for (let i = firstKept(posterior, burn); i < samples.length; i++) {
      const weight = Math.exp(logWeights[i]);
      total += weight;
      for (let j = 0; j < events.length; j++)
        if (samples[i][events[j][0]] > events[j][1]) masses[j] += weight;
    }
    return { chances: masses.map((mass) => mass / total), logZ };
  },

  /** How often the number at each position changed. */
  moves: ({ samples }) =>
    samples[0].map(
      (_, at) => samples.filter((sample, i) => i > 0 && sample[at] !== samples[i - 1][at]).length,
    ),

  /** So many nearly independent samples: from evenly spaced steps of a chain, or else at random. */
  thinned(posterior, { count, burn }) {
    const { kind, samples, perStep = 1 } = posterior;
    const first = firstKept(posterior, burn);
    const stride = perStep * Math.floor((samples.length - first - perStep) / perStep / (count - 1));
    return Array.from({ length: count }, (_, i) =>
      kind === "chain"
        ? drawByWeight(posterior, first + i * stride, first + i * stride + perStep)
        : drawByWeight(posterior, 0, samples.length),
    );
  },

  /** The values of all the draws, in each state that the chain moved to. */
  states: () => states,
};

const load = (code) => new Function(`"use strict"; return ${code}`)();

const REQUESTS = {
  /** What the program hands to its runner `probe`. */
  options({ language, bundle, code }) {
    let found;
    const runtime = RUNTIMES[bundle];
    runtime.probe = (options, entries) => {
      found = options;
      return runtime[SOLVERS[language]](options, entries);
    };
    session.publish = () => {};
    load(code)(runtime);
    return found;
  },

  /** With `patience`, a search gives up after so many tries, and the program's own errors are results. */
  run({ language, bundle, code, runs, summary, patience, ...details }) {
    const program = load(code);
    const runtime = RUNTIMES[bundle];
    session.maxTries = patience ?? 1_000_000;
    return runs.map(({ options, seed, data = {} }) => {
      let result;
      runtime.probe = (_, entries) => runtime[SOLVERS[language]](options, entries);
      session.publish = (posterior) => {
        result = SUMMARIES[summary](posterior, details);
      };
      session.data = data;
      states = summary === "states" ? [] : null;
      restore(start);
      runtime.seedRandom(seed);
      try {
        program(runtime);
      } catch (error) {
        if (patience && error instanceof ModelError) return { refused: error.message };
        throw error;
      }
      return result;
    });
  },
};

session.json = true;
const start = snapshot();
for await (const line of createInterface({ input: process.stdin })) {
  const request = JSON.parse(line);
  session.settings = request.settings;
  RUNTIMES[request.bundle] ??= {
    ...(await import(`../../js_runtime/src/${request.language}/gradients/index.js`)),
  };
  let reply;
  try {
    reply = { results: REQUESTS[request.kind](request) };
  } catch (error) {
    reply = { error: String(error?.stack ?? error) };
  }
  console.log(JSON.stringify(reply));
}
