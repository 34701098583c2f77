// WebPPL's inference methods: from their options to an engine, and from its samples to a marginal.

import { ModelError } from "../errors.js";
import { Annealing } from "../inference/chains/annealing.js";
import { ByAddress, ByAlignment } from "../inference/chains/matching.js";
import { Mcmc } from "../inference/chains/mcmc.js";
import { Enumeration } from "../inference/exact/enumerate.js";
import { Forward } from "../inference/independent/forward.js";
import { Rejection } from "../inference/independent/rejection.js";
import { AliveFilter } from "../inference/particles/alive.js";
import { BootstrapFilter } from "../inference/particles/bootstrap.js";
import { Cascade } from "../inference/particles/cascade.js";
import { ParticleGibbs } from "../inference/particles/particle-gibbs.js";
import { Pimh } from "../inference/particles/pimh.js";
import { RejuvenatingFilter } from "../inference/particles/rejuvenation.js";
import { Unsuitable } from "../inference/samples.js";
import { ALIGNED, EVERY } from "../machine/engine.js";
import { session } from "../session.js";
import { exactMarginal, sampledMarginal } from "./marginal.js";

/** @import { Samples } from "../inference/samples.js" */
/** @import { Engine } from "../machine/engine.js" */
/** @import { Model } from "../machine/trampoline.js" */
/** @typedef {Record<string, Model>} Entries The model, as compiled for each strategy. */
/** @typedef {Record<string, any>} Settings */
/** @typedef {ReturnType<typeof exactMarginal | typeof sampledMarginal>} Marginal */

const EXACT = { method: "enumerate", kind: /** @type {const} */ ("exact") };

/**
 * Each gives a marginal or, where `throwOnError` is off, the error.
 * @type {Record<string, (entries: Entries, settings: Settings) => Marginal | Error>}
 */
export const METHODS = {
  enumerate(entries, settings) {
    const { maxExecutions, strategy, maxEnumTreeSize, maxRuntimeInMS } = settings;
    const limits = {
      order: strategy ?? (maxExecutions < Infinity ? "likelyFirst" : "depthFirst"),
      maxExecutions,
      maxTreeSize: maxEnumTreeSize,
      maxDraws: settings.maxDraws ?? Infinity,
      deadline: maxRuntimeInMS < Infinity ? Date.now() + maxRuntimeInMS : Infinity,
    };
    const table = attempt(new Enumeration(compiled(entries.enumeration, entries), limits), settings);
    if (table instanceof Error) return table;
    const marginal = exactMarginal(table.values, table.logWeights);
    marginal.origin = EXACT;
    return marginal;
  },

  rejection(entries, settings) {
    const { samples: count, maxScore, incremental, workPerSample = Infinity } = settings;
    const model = compiled(entries.weighting, entries);
    return sampled(
      "rejection",
      new Rejection(model, { count, maxScore, incremental, workPerSample }),
      settings,
    );
  },

  forward(entries, settings) {
    const needsScores = settings.onlyMAP || settings.callbacks.length > 0;
    const fused = needsScores ? undefined : (entries.forward ?? entries.weighting);
    const options = { count: settings.samples, fromGuides: settings.guide, scored: fused === undefined };
    return sampled("forward", new Forward(compiled(fused ?? entries.trace, entries), options), settings);
  },

  MCMC: (entries, settings) =>
    chain("MCMC", compiled(entries.lightweight, entries), new ByAddress(), settings),

  incrementalMH: (entries, settings) =>
    chain("incrementalMH", compiled(entries.lightweight, entries), new ByAddress(), settings),

  alignedMCMC: (entries, settings) =>
    chain("alignedMCMC", compiled(entries.guardedAlignedMcmc, entries), new ByAlignment(), settings),

  AIS: (entries, settings) =>
    marginalOf("AIS", { values: [true], logZ: anneal(entries, settings) }, settings),

  SMC(entries, settings) {
    const {
      rejuvSteps: steps,
      finalRejuv: finalSteps,
      rejuvKernel,
      onlyMAP,
      saveTraces,
      callbacks,
    } = settings;
    const fused = entries.guardedFilter !== undefined || settings.unscored;
    if (fused && !(steps > 0 || onlyMAP || saveTraces || callbacks.length > 0)) {
      const model = compiled(entries.guardedFilter, entries);
      return sampled("SMC", new BootstrapFilter(model, filter(settings, EVERY)), settings);
    }
    const { particles, guided } = filter(settings, EVERY);
    const options = { particles, guided, steps, finalSteps, retries: Boolean(rejuvKernel.MH?.permissive) };
    return sampled("SMC", new RejuvenatingFilter(compiled(entries.general), options), settings);
  },

  alignedSMC(entries, settings) {
    const model = compiled(entries.guardedAlignedFilter, entries);
    return sampled("alignedSMC", new BootstrapFilter(model, filter(settings, ALIGNED)), settings);
  },

  aliveSMC(entries, settings) {
    const model = compiled(entries.guardedFilter, entries);
    return sampled("aliveSMC", new AliveFilter(model, filter(settings, EVERY)), settings);
  },

  PIMH(entries, settings) {
    const options = { ...filter(settings, EVERY), iterations: settings.iterations };
    return sampled("PIMH", new Pimh(compiled(entries.guardedFilter, entries), options), settings);
  },

  PMCMC(entries, settings) {
    const options = { ...filter(settings, EVERY), sweeps: settings.sweeps };
    return sampled("PMCMC", new ParticleGibbs(compiled(entries.guardedFilter, entries), options), settings);
  },

  asyncPF(entries, settings) {
    const bufferSize = Math.max(1, settings.bufferSize ?? settings.particles);
    const cascade = new Cascade(compiled(entries.guardedFilter, entries), {
      ...filter(settings, EVERY),
      bufferSize,
    });
    /** @type {(more: number) => Marginal | Error} */
    const proceed = (more) => {
      cascade.count += more;
      return Object.assign(sampled("asyncPF", cascade, settings), { continue: proceed });
    };
    return proceed(0);
  },
};

/**
 * @param {Model | undefined} model The variant that suits the method best.
 * @param {Entries} [entries] If given, the general variant will do.
 */
export function compiled(model, entries) {
  const chosen = model ?? entries?.general;
  if (chosen !== undefined) return chosen;
  throw new ModelError(
    "this model was not compiled for the method and options that it was given",
    "write them out in the call, as in `Infer({method: 'SMC', particles: 100}, model)`",
  );
}

/**
 * @param {Settings} settings
 * @param {number} checkpoints
 */
function filter({ particles, importance }, checkpoints) {
  return { particles, checkpoints, halts: true, guided: importance === "default", threshold: Infinity };
}

/** @type {(entries: Entries, settings: Settings) => number} */
export function anneal(entries, { steps, samples }) {
  return new Annealing(compiled(entries.lightweight, entries), { steps, samples }).run();
}

/**
 * @param {string} method
 * @param {Model} model
 * @param {import("../inference/chains/matching.js").Matcher} matcher
 * @param {Settings} settings
 */
function chain(method, model, matcher, settings) {
  const { samples, burn, lag, verbose, callbacks, globalProb } = settings;
  const stride = lag + 1;
  /** @type {import("../inference/chains/mcmc.js").ChainOptions["onStep"]} */
  const onStep = (trace, iteration, accepted) => {
    const { value } = /** @type {any} */ (trace.end);
    notify(callbacks, "iteration", { value, score: trace.score(), info: { accepted, total: iteration + 1 } });
  };
  // Under WebPPL's incremental MH, callbacks hear only of samples and of the finish.
  const followed = callbacks.length > 0 && method !== "incrementalMH";
  if (followed) {
    notify(callbacks, "setup", burn + stride * samples);
    notify(callbacks, "initialize");
  }
  const options = { matcher, halts: true, globalProb, samples, burn: burn + stride, stride, scored: true };
  const marginal = sampled(method, new Mcmc(model, followed ? { ...options, onStep } : options), settings);
  if (verbose && !(marginal instanceof Error)) {
    session.note(`${method}: acceptance ratio ${marginal.origin?.acceptanceRate?.toFixed(4)}`);
  }
  return marginal;
}

/** @type {(callbacks: Record<string, Function>[], event: string, argument?: unknown) => void} */
function notify(callbacks, event, argument) {
  for (const callback of callbacks) callback[event]?.(argument);
}

/**
 * @template Result
 * @param {Engine<Result>} engine
 * @param {Settings} settings
 */
function attempt(engine, settings) {
  try {
    return engine.run();
  } catch (thrown) {
    if (settings.throwOnError === false && thrown instanceof Unsuitable && thrown.engine === engine)
      return thrown;
    throw thrown;
  }
}

/** @type {(method: string, engine: Engine<Samples>, settings: Settings) => Marginal | Error} */
function sampled(method, engine, settings) {
  const samples = attempt(engine, settings);
  if (samples instanceof Error) return samples;
  if (samples.values.length > 0) return marginalOf(method, samples, settings);
  const error = new ModelError("every particle has weight zero", "use more particles, or softer conditions");
  if (settings.throwOnError === false) return error;
  throw error;
}

/** @type {(method: string, samples: Samples & {traces?: unknown[]}, settings: Settings) => Marginal} */
function marginalOf(method, samples, { callbacks = [], onlyMAP, saveTraces }) {
  const { values, scores, logWeights, logZ, acceptanceRate, perStep } = samples;
  for (let i = 0; callbacks.length > 0 && i < values.length; i++) {
    notify(callbacks, "sample", scores ? { value: values[i], score: scores[i] } : { value: values[i] });
  }
  notify(callbacks, "finish");
  const best = onlyMAP ? scores?.reduce((best, score, i) => (score > scores[best] ? i : best), 0) : undefined;
  const marginal =
    scores && best !== undefined
      ? sampledMarginal([values[best]], [scores[best]])
      : sampledMarginal(values, scores ?? null, logWeights);
  marginal.normalizationConstant = logZ;
  const kind = (acceptanceRate ?? perStep) === undefined ? "weighted" : "chain";
  marginal.origin = Object.assign(
    { method, kind: /** @type {"weighted" | "chain"} */ (kind) },
    { acceptanceRate, perStep },
  );
  return saveTraces ? Object.assign(marginal, { traces: samples.traces }) : marginal;
}
