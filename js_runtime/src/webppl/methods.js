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
import { trustingForeignCalls } from "../machine/effects.js";
import { ALIGNED, EVERY } from "../machine/engine.js";
import { session } from "../session.js";
import { Audience, progressOf, TraceView } from "./callbacks.js";
import { needsGradients } from "./infer-options.js";
import { exactMarginal, sampledMarginal } from "./marginal.js";
import { preservingOutcomes, unpacked } from "./returned.js";

/** @import { Kernel, Metropolis } from "../inference/chains/metropolis.js" */
/** @import { Trace } from "../inference/chains/trace.js" */
/** @import { Collector, Samples } from "../inference/samples.js" */
/** @import { Engine } from "../machine/engine.js" */
/** @import { Model } from "../machine/trampoline.js" */
/** @typedef {Record<string, Model>} Entries The model, as compiled for each strategy. */
/** @typedef {Record<string, any>} Settings */
/** @typedef {(model: Model, limits: Enumeration["options"]) => Enumeration} Search */
/** @typedef {ReturnType<typeof exactMarginal | typeof sampledMarginal>} Marginal */

const EXACT = { method: "enumerate", kind: /** @type {const} */ ("exact") };

/**
 * Each gives a marginal or, where `throwOnError` is off, the error.
 * @type {Record<string, (entries: Entries, settings: Settings, search?: Search) => Marginal | Error>}
 */
export const METHODS = {
  enumerate(entries, settings, search = (model, limits) => new Enumeration(model, limits)) {
    const { maxExecutions, strategy, maxEnumTreeSize, maxRuntimeInMS } = settings;
    const limits = {
      order: strategy ?? (maxExecutions < Infinity ? "likelyFirst" : "depthFirst"),
      maxExecutions,
      maxTreeSize: maxEnumTreeSize,
      hopeful: settings.hopeful === true && !session.settings.readsSamples,
      maxDraws: settings.maxDraws ?? Infinity,
      deadline: maxRuntimeInMS < Infinity ? Date.now() + maxRuntimeInMS : Infinity,
    };
    const table = attempt(search(variant(entries.enumeration, entries), limits), settings);
    if (table instanceof Error) return table;
    const marginal = exactMarginal(table.values, table.logWeights, table.held);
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
    const seesDraws = settings.guide || settings.onlyMAP || settings.callbacks.length > 0;
    const fused = seesDraws ? undefined : (entries.forward ?? entries.weighting);
    const options = { count: settings.samples, fromGuides: settings.guide, scored: fused === undefined };
    return sampled("forward", new Forward(compiled(fused ?? entries.trace, entries), options), settings);
  },

  MCMC: (entries, settings) =>
    chain("MCMC", compiled(entries.lightweight, entries), new ByAddress(), settings, (model, options) =>
      withKernel(new Mcmc(model, options), settings.kernel, entries.gradient),
    ),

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
    const fused = entries.guardedFilter !== undefined || (settings.unscored && !session.settings.readsScores);
    if (fused && !(steps > 0 || onlyMAP || saveTraces || callbacks.length > 0)) {
      const model = compiled(entries.guardedFilter, entries);
      return sampled("SMC", new BootstrapFilter(model, filter(settings, EVERY)), settings);
    }
    const { particles, guided, automatic } = filter(settings, EVERY);
    const retries = Boolean(rejuvKernel.MH?.permissive);
    const options = { particles, guided, automatic, steps, finalSteps, retries, keepsTraces: saveTraces };
    const engine = new RejuvenatingFilter(compiled(entries.general), options);
    return sampled(
      "SMC",
      steps > 0 ? withKernel(engine, rejuvKernel, entries.gradientFilter) : engine,
      settings,
    );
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
 * The runtime with gradients fills this in. Its `MH` is the one with `discreteOnly`.
 * @type {Record<string, (engine: Metropolis<unknown>, differentiated: Model, options: Settings) => Kernel>}
 */
export const KERNELS = {};

/** @type {<E extends Metropolis<unknown>>(engine: E, kernel: string | Settings, differentiated: Model) => E} */
function withKernel(engine, kernel, differentiated) {
  const [name, options] = typeof kernel === "string" ? [kernel, {}] : Object.entries(kernel)[0];
  if (name === "MH" && !options?.discreteOnly) return engine;
  if (!(name in KERNELS)) throw needsGradients(name === "MH" ? "`discreteOnly`" : name);
  engine.kernel = KERNELS[name](engine, differentiated, options ?? {});
  return engine;
}

/**
 * @param {Model | undefined} model The variant that suits the method best.
 * @param {Entries} [entries] If given, the general variant will do.
 */
export function variant(model, entries) {
  const chosen = model ?? entries?.general;
  if (chosen !== undefined) return chosen;
  throw new ModelError(
    "this model was not compiled for the method and options that it was given",
    "write them out in the call, as in `Infer({method: 'SMC', particles: 100}, model)`",
  );
}

/** @type {typeof variant} For a method that keeps samples. */
export function compiled(model, entries) {
  return preservingOutcomes(variant(model, entries));
}

/**
 * @param {Settings} settings
 * @param {number} checkpoints
 */
function filter({ particles, importance }, checkpoints) {
  const [guided, automatic] = [importance !== "ignoreGuide", importance === "autoGuide"];
  return { particles, checkpoints, halts: true, guided, automatic, threshold: Infinity };
}

/** @type {(entries: Entries, settings: Settings) => number} */
export function anneal(entries, { steps, samples }) {
  return new Annealing(variant(entries.lightweight, entries), { steps, samples }).run();
}

/**
 * @param {string} method
 * @param {Model} model
 * @param {import("../inference/chains/matching.js").Matcher} matcher
 * @param {Settings} settings
 * @param {(...args: ConstructorParameters<typeof Mcmc>) => Mcmc} [create]
 */
export function chain(method, model, matcher, settings, create = (...args) => new Mcmc(...args)) {
  const { samples, burn, lag, verbose, globalProb } = settings;
  const stride = lag + 1;
  const options = { matcher, halts: true, globalProb, samples, burn: burn + stride, stride, scored: true };
  const engine = create(model, options);
  const audience = new Audience(engine, settings);
  const steps = burn + stride * samples;
  const progress = verbose ? progressOf(method, steps, settings) : null;
  // Under WebPPL's incremental MH, callbacks hear only of samples and of the finish.
  const followed = settings.callbacks.length > 0 && method !== "incrementalMH";
  const eachStep = followed && audience.listensFor("iteration");
  /** @type {TraceView | undefined} */
  let final;
  if (followed || verbose) {
    engine.options.onStep = (trace, step, accepted) => {
      progress?.(step, accepted);
      if (eachStep) audience.interrupt("iteration", new TraceView(trace, { accepted, total: step + 1 }));
      if (followed && step === steps - 1) final = new TraceView(trace, { accepted, total: steps });
    };
  }
  if (followed) {
    audience.tell("setup", steps);
    audience.tell("initialize");
  }
  engine.collector = audience;
  // WebPPL's own skips the calls of a package too, so programs written for it cannot count on them.
  const taken = method === "incrementalMH" ? trustingForeignCalls(() => engine.run()) : engine.run();
  audience.tell("finish", final);
  return marginalOf(method, taken, settings);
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

/**
 * @param {string} method
 * @param {Engine<Samples> & {collector?: Collector}} engine It has a collector if the method takes callbacks.
 * @param {Settings} settings
 * @returns {Marginal | Error}
 */
function sampled(method, engine, settings) {
  const audience = settings.onlyMAP || settings.callbacks?.length > 0 ? new Audience(engine, settings) : null;
  if (audience !== null) engine.collector = audience;
  const samples = attempt(engine, settings);
  if (samples instanceof Error) return samples;
  if (samples.values.length > 0) {
    audience?.tell("finish");
    return marginalOf(method, samples, settings);
  }
  const error = new ModelError("every particle has weight zero", "use more particles, or softer conditions");
  if (settings.throwOnError === false) return error;
  throw error;
}

/** @type {(method: string, samples: Samples & {traces?: Trace[]}, settings: Settings) => Marginal} */
function marginalOf(method, samples, { saveTraces }) {
  const { scores, logWeights, logZ, acceptanceRate, perStep, stats } = samples;
  const { values, held } = unpacked(samples.values);
  const marginal = sampledMarginal(values, scores ?? null, logWeights, held);
  marginal.normalizationConstant = logZ;
  const kind = (acceptanceRate ?? perStep) === undefined ? "weighted" : "chain";
  marginal.origin = Object.assign(
    { method, kind: /** @type {"weighted" | "chain"} */ (kind) },
    { acceptanceRate, perStep, stats },
  );
  return saveTraces
    ? Object.assign(marginal, { traces: samples.traces?.map((trace) => new TraceView(trace)) })
    : marginal;
}
