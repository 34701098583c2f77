// Runs compiled programs against one loaded runtime. Each line of input is a request, and gets a line in reply.

import { createInterface } from "node:readline";
import { Empirical } from "../../js_runtime/src/coreppl/empirical.js";
import * as duals from "../../js_runtime/src/coreppl/gradients/diff.js";
import * as coreppl from "../../js_runtime/src/coreppl/phylogenetics/index.js";
import { Engine, weight } from "../../js_runtime/src/machine/engine.js";
import { restore, snapshot } from "../../js_runtime/src/machine/store.js";
import { Done } from "../../js_runtime/src/machine/trampoline.js";
import * as webppl from "../../js_runtime/src/webppl/index.js";
import { Marginal, SampleBasedMarginal } from "../../js_runtime/src/webppl/marginal.js";

const RUNTIMES = { coreppl: { ...duals, ...coreppl }, webppl };
const FAMILIES = ["Bernoulli", "Discrete", "SeqCategorical", "RandomInteger", "UniformDiscrete"];

/** While a trace is being followed, every draw takes its next value in place of a random one. */
let following = null;

function next(score) {
  if (following.used === following.trace.length) throw new Error("the program draws too often");
  const value = following.trace[following.used++];
  following.logDensity += score(value);
  return value;
}

function follow({ prototype }, draw = (dist) => next((value) => dist.score(value))) {
  const { sample } = prototype;
  prototype.sample = function () {
    return following ? draw(this) : sample.call(this);
  };
}

const fusedDraws = {};
for (const family of FAMILIES) {
  const { [family]: Family, [`score${family}`]: score } = RUNTIMES.coreppl;
  follow(Family);
  fusedDraws[`draw${family}`] = (...params) => next((value) => score(value, ...params));
}
follow(webppl.Position);
fusedDraws.drawPosition = (ps) => fusedDraws.drawDiscrete(ps);
follow(Marginal);
follow(SampleBasedMarginal);
follow(Empirical, (dist) => dist.values[next((position) => dist.logWeights[position])]);

/**
 * An inference method that pauses wherever it can, and follows given traces. Each trace starts from a frame
 * that an earlier one left behind, so a frame that changes when it is resumed spoils the later results.
 */
class Probe extends Engine {
  constructor(model, { halts, checkpoints, traces }) {
    super(model, halts);
    Object.assign(this, { checkpoints, traces, awaited: null });
  }

  solve() {
    const counts = { trace: [], used: 0, logDensity: 0, draws: 0, checkpoints: 0 };
    this.pauses = [{ k: this.start, dist: null, logWeight: 0, store: this.store, counts }];
    return this.traces.map((trace, index) => {
      const open = this.pauses.filter(({ counts }) =>
        counts.trace.slice(0, counts.used).every((value, i) => value === trace[i]),
      );
      return this.finish(open[index % 3 === 2 ? open.length >> 1 : open.length - 1], trace);
    });
  }

  finish(pause, trace) {
    for (;;) {
      following = { ...pause.counts, trace };
      weight[0] = pause.logWeight;
      restore(pause.store);
      this.awaited = null;
      const k = this.advance(pause.k, pause.dist?.sample());
      const counts = following;
      if (k === undefined || k instanceof Done) {
        const value = k && (Array.isArray(k.value) ? k.value : coreppl.seqArray(k.value));
        return { ...counts, trace: undefined, value, logWeight: weight[0] };
      }
      if (weight[0] > -Infinity) counts[this.awaited ? "draws" : "checkpoints"]++;
      pause = { k, dist: this.awaited, logWeight: weight[0], store: snapshot(), counts };
      this.pauses.push(pause);
    }
  }

  suspendDraw(k, dist) {
    this.awaited = dist;
    return k;
  }

  checkpoint(k, kinds) {
    return kinds & this.checkpoints ? k : k.resume();
  }
}

const load = (code) => new Function(`"use strict"; return ${code}`)();

const REQUESTS = {
  /** The program's one top-level problem has the runner `probe`. */
  follow({ language, code, tight, ...problem }) {
    let results;
    const probe = (_, entries) => {
      results = new Probe(Object.values(entries)[0], problem).run();
    };
    const runtime = { __proto__: null, ...RUNTIMES[language], ...fusedDraws, probe, report() {} };
    let calls = 0;
    if (tight) runtime.stackIsDeep = () => ++calls % 3 === 0;
    load(code)(runtime);
    return results;
  },

  /** For each seed, the mass of each outcome in the posterior that the program ends with. */
  infer({ language, code, seeds }) {
    const runtime = RUNTIMES[language];
    const program = load(code);
    const results = [];
    runtime.session.publish = ({ samples, logWeights, logZ }) => {
      const masses = {};
      samples.forEach((sample, i) => {
        masses[sample] = (masses[sample] ?? 0) + Math.exp(logWeights[i]);
      });
      results.push({ masses, logZ });
    };
    for (const seed of seeds) {
      runtime.seedRandom(seed);
      program(runtime);
    }
    return results;
  },
};

coreppl.session.json = true;
const start = snapshot();
for await (const line of createInterface({ input: process.stdin })) {
  const request = JSON.parse(line);
  let reply;
  try {
    reply = { results: REQUESTS[request.kind](request) };
  } catch (error) {
    reply = { error: String(error?.stack ?? error) };
  }
  following = null;
  restore(start);
  console.log(JSON.stringify(reply));
}
