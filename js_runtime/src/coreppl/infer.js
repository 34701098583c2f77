// CorePPL's inference methods: from their options to an engine, and from its samples to a distribution.

import { ModelError } from "../errors.js";
import { ByAddress, ByAlignment, Matcher } from "../inference/chains/matching.js";
import { Mcmc } from "../inference/chains/mcmc.js";
import { Steered } from "../inference/chains/steered.js";
import { BySegment } from "../inference/chains/steering.js";
import { Weighting } from "../inference/independent/weighting.js";
import { AliveFilter } from "../inference/particles/alive.js";
import { BootstrapFilter } from "../inference/particles/bootstrap.js";
import { Pimh } from "../inference/particles/pimh.js";
import { exponentiate, multinomial } from "../inference/particles/resampling.js";
import { ALIGNED, EVERY, MANUAL } from "../machine/engine.js";
import { uniform } from "../random/index.js";
import { session } from "../session.js";
import { callbacksOf } from "./callbacks.js";
import { Empirical, innerClassFor } from "./empirical.js";
import { Exhaustive } from "./enumerate.js";

/** @import { KernelOptions } from "../inference/chains/metropolis.js" */
/** @import { Samples } from "../inference/samples.js" */
/** @import { Engine } from "../machine/engine.js" */
/** @import { Model } from "../machine/trampoline.js" */

const DEFAULTS = {
  particles: 5000,
  iterations: 5000,
  resampleFrac: 0.7,
  earlyStop: true,
  globalProb: 0.1,
  driftKernel: false,
  driftScale: 1,
  subsample: false,
  subsampleSize: 1,
};

/** @typedef {typeof DEFAULTS} Settings */

/** @type {Record<string, number>} */
const CHECKPOINTS = { manualFilter: MANUAL, alignedFilter: ALIGNED, likelihoodFilter: EVERY };

/** @type {Record<string, (model: Model, settings: Settings, strategy: string, entries: Record<string, Model>) => Engine<Samples>>} */
export const METHODS = {
  enumerate: (model) => new Exhaustive(model),
  "is-lw": (model, { particles, earlyStop }) => new Weighting(model, particles, earlyStop),
  "smc-bpf": (model, settings, strategy) => new BootstrapFilter(model, filter(settings, strategy)),
  "smc-apf": (model, settings, strategy) => new AliveFilter(model, filter(settings, strategy)),
  "pmcmc-pimh": (model, settings, strategy) => new Pimh(model, filter(settings, strategy)),
  "mcmc-lightweight": (model, settings, strategy) => lightweight(model, settings, strategy === "alignedMcmc"),
  "mcmc-naive": (model, settings) => chain(model, { ...settings, globalProb: 1 }, new Matcher(), true),
  "mcmc-trace": (model, settings) => chain(model, settings, new Matcher(), true),
};

/**
 * @param {Settings} settings
 * @param {string} strategy
 */
function filter({ particles, iterations, resampleFrac }, strategy) {
  return { particles, iterations, threshold: resampleFrac, checkpoints: CHECKPOINTS[strategy], halts: false };
}

/** @type {(settings: Settings, matcher: Matcher, halts: boolean) => KernelOptions} */
function kernel({ globalProb, driftKernel, driftScale }, matcher, halts) {
  return { matcher, halts, globalProb, driftScale: driftKernel ? driftScale : 0 };
}

/** @type {(model: Model, settings: Settings, matcher: Matcher, halts: boolean) => Mcmc} */
function chain(model, settings, matcher, halts) {
  const length = { samples: settings.iterations, burn: 0, stride: 1, scored: false };
  return new Mcmc(model, { ...kernel(settings, matcher, halts), ...length });
}

/** @type {(model: Model, settings: Settings, aligned: boolean) => Engine<Samples>} */
function lightweight(model, settings, aligned) {
  const callbacks = callbacksOf(settings);
  const matcher = !aligned ? new ByAddress() : callbacks?.plan ? new BySegment() : new ByAlignment();
  if (callbacks === null) return chain(model, settings, matcher, !aligned);
  return new Steered(model, kernel(settings, matcher, !aligned), callbacks);
}

/**
 * @param {Partial<Settings> & {method: string}} options
 * @param {Record<string, Model>} entries The model for each strategy, with the method's own first.
 */
export function infer(options, entries, engineFor = METHODS[options.method]) {
  const { method } = options;
  const [[strategy, model]] = Object.entries(entries);
  const settings = { ...DEFAULTS, ...options };
  check(settings);
  const engine = engineFor(model, settings, strategy, entries);
  let samples = engine.run();
  if (samples.logZ === -Infinity) {
    session.warn("every execution had weight zero, so there are no samples and the estimate of Z is 0");
    samples = { values: [], logZ: -Infinity };
  } else if (settings.subsample) {
    samples = subsample(samples, settings.subsampleSize);
  }
  const { values, logWeights = new Float64Array(values.length), logZ = Number.NaN } = samples;
  const { acceptanceRate, perStep, stats } = samples;
  const kind = engine.exact ? "exact" : acceptanceRate === undefined ? "weighted" : "chain";
  const Result = engine.outermost ? Empirical : innerClassFor(values);
  return new Result(values, logWeights, { logZ, acceptanceRate, method, kind, perStep, stats });
}

/** @param {Settings} settings */
function check(settings) {
  for (const name of /** @type {const} */ (["particles", "iterations", "subsampleSize"])) {
    if (!(settings[name] >= 1)) throw new ModelError(`\`${name}\` must be at least 1, not ${settings[name]}`);
  }
  for (const name of /** @type {const} */ (["resampleFrac", "globalProb"])) {
    const value = settings[name];
    if (!(value >= 0 && value <= 1)) throw new ModelError(`\`${name}\` must be from 0 to 1, not ${value}`);
  }
  if (!(settings.driftScale > 0)) throw new ModelError(`\`driftScale\` must be above 0`);
}

/** @type {(samples: Samples, size: number) => Samples} */
function subsample({ values, logWeights = new Float64Array(values.length), logZ }, size) {
  const weights = new Float64Array(values.length);
  const chosen = new Int32Array(size);
  multinomial(weights, exponentiate(Float64Array.from(logWeights), weights).total, chosen, uniform);
  return { values: Array.from(chosen, (i) => values[i]), logZ };
}
