// A compiled model as a function of the real WebPPL, run by WebPPL's own inference (`--target webppl`).
//
// The model runs on this runtime's trampoline until it reaches a draw or a weight that WebPPL must see.
// It then leaves through WebPPL's `sample` or `factor`, with a continuation in WebPPL's convention.

import { cannotCross } from "../machine/calls.js";
import { Engine, weight } from "../machine/engine.js";
import { restore, snapshot } from "../machine/store.js";
import { Done } from "../machine/trampoline.js";
import { checkDraw, checkMethod } from "./hosted-limits.js";
import { drawByImportance, guideDistribution, kernelDistribution } from "./proposals.js";

/** @import { Distribution } from "../distributions/distribution.js" */
/** @import { DrawOptions } from "../machine/engine.js" */
/** @import { Snapshot } from "../machine/store.js" */
/** @import { Frame, Model, Step } from "../machine/trampoline.js" */

/** @typedef {{stop: Frame | undefined, logWeight: number, store: Snapshot}} Outcome */

/** @type {any} WebPPL's shared state. */
let env;
/** @type {Segment} */
let segment;

class PendingDraw {
  /**
   * @param {Frame} k
   * @param {Distribution} dist
   * @param {number} address
   * @param {DrawOptions | undefined} options
   */
  constructor(k, dist, address, options) {
    this.k = k;
    this.dist = dist;
    this.address = address;
    this.options = options;
  }

  /** @param {unknown} value */
  resume(value) {
    return this.k.resume(value);
  }
}

/**
 * Runs an execution from one call of WebPPL to the next.
 * @extends {Engine<Outcome>}
 */
class Segment extends Engine {
  /**
   * @param {Model} model
   * @param {boolean} showsDraws
   */
  constructor(model, showsDraws) {
    super(model, false);
    this.showsDraws = showsDraws;
    this.from = { k: this.start, value: /** @type {unknown} */ (undefined), store: this.store };
  }

  get outlivesRun() {
    return true;
  }

  solve() {
    const { k, value, store } = this.from;
    restore(store);
    weight[0] = 0;
    const stop = this.advance(k, value);
    return { stop, logWeight: weight[0], store: snapshot() };
  }

  get guided() {
    return Boolean(env.coroutine.guideRequired);
  }

  /** @type {(dist: Distribution, address: number, options?: DrawOptions) => unknown} */
  draw(dist, _address, options) {
    if (this.showsDraws) throw cannotCross("WebPPL");
    return this.guided ? drawByImportance(dist, options) : dist.sample();
  }

  /** @type {(k: Frame, dist: Distribution, address: number, options?: DrawOptions) => Step} */
  suspendDraw(k, dist, address, options) {
    if (!this.showsDraws) return k.resume(this.draw(dist, address, options));
    checkDraw(env.coroutine, dist, options);
    const labelled = /** @type {any} */ (dist).labelled?.();
    if (labelled === undefined) return new PendingDraw(k, dist, address, options);
    return new PendingDraw(
      { resume: (label) => k.resume(labelled.positionOf(label)) },
      labelled,
      address,
      options,
    );
  }

  /** @param {Frame} k */
  checkpoint(k) {
    return k;
  }
}

/** @param {unknown} webpplEnv */
export function hostIn(webpplEnv) {
  env = webpplEnv;
}

/**
 * @param {unknown} _options
 * @param {Record<string, Model>} entries
 */
export function exportModel(_options, entries) {
  segment = new Segment(Object.values(entries)[0], "general" in entries);
}

/** The model, behind WebPPL's `(store, k, address)` convention. */
export function hostedModel() {
  return (/** @type {unknown} */ s, /** @type {Function} */ k, /** @type {string} */ a) => {
    checkMethod(env.coroutine, segment.showsDraws);
    // A bounce, because SMC starts each particle from the one before.
    return () => proceed(s, k, a, segment.start, undefined, segment.store);
  };
}

/**
 * @param {unknown} s WebPPL's store.
 * @param {Function} k WebPPL's continuation of the whole model.
 * @param {string} a The model's address.
 * @param {Frame} frame
 * @param {unknown} value
 * @param {Snapshot} state
 * @returns {unknown}
 */
function proceed(s, k, a, frame, value, state) {
  segment.from = { k: frame, value, store: state };
  const { stop, logWeight, store } = segment.run();
  if (stop === undefined) return env.factor(s, (/** @type {unknown} */ s) => k(s, undefined), a, -Infinity);
  /** @type {(s: unknown, value?: unknown) => unknown} A function result is a bounce off WebPPL's trampoline. */
  const next = (s, value) => () => proceed(s, k, a, stop, value, store);
  if (!(stop instanceof Done || stop instanceof PendingDraw)) return env.factor(s, next, a, logWeight);
  /** @param {unknown} s */
  const leave = (s) =>
    stop instanceof Done
      ? k(s, stop.value)
      : env.sample(s, next, `${a}_${stop.address}`, adapt(stop.dist), adaptOptions(stop.options));
  // Weights under native code reach no checkpoint of their own.
  return logWeight === 0 ? leave(s) : env.factor(s, leave, a, logWeight);
}

/** @type {any} */
let adapterPrototype;

/**
 * WebPPL accepts only instances of its own base class, which it reaches through its global `dists`.
 * @param {Distribution} dist
 */
function adapt(dist) {
  adapterPrototype ??= Object.create(
    Object.getPrototypeOf(/** @type {any} */ (globalThis).dists.Bernoulli.prototype),
    Object.getOwnPropertyDescriptors(Adapter.prototype),
  );
  const adapter = Object.create(adapterPrototype);
  adapter.dist = dist;
  return adapter;
}

class Adapter {
  /** @param {Distribution} dist */
  constructor(dist) {
    this.dist = dist;
  }

  get meta() {
    return { name: this.dist.constructor.name };
  }

  /** `incrementalMH` scores a draw again only if these have changed, and takes any object for a change. */
  get params() {
    return { dist: this.dist };
  }

  get isContinuous() {
    return this.dist.isContinuous;
  }

  get support() {
    const { dist } = this;
    const length = dist.supportSize();
    return length === 0 ? undefined : () => Array.from({ length }, (_, i) => dist.valueAt(i));
  }

  sample() {
    return this.dist.sample();
  }

  /** @param {unknown} value */
  score(value) {
    return this.dist.score(value);
  }
}

/** @param {DrawOptions | undefined} options */
function adaptOptions(options) {
  if (options === undefined) return undefined;
  const { guide, driftKernel } = options;
  /** @type {Record<string, (s: unknown, k: Function, a: string, previous: unknown) => unknown>} */
  const adapted = {};
  if (guide) adapted.guide = (s, k) => k(s, adapt(guideDistribution(guide)));
  if (driftKernel)
    adapted.driftKernel = (s, k, _a, from) => k(s, adapt(kernelDistribution(driftKernel, from)));
  return { ...adapted, noAutoGuide: options.noAutoGuide };
}
