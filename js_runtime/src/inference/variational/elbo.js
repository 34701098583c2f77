// The evidence lower bound, E[log p − log q] under the guide (Ritchie, Horsfall and Goodman, 2016).
//
// A draw that is a smooth function of its guide's parameters passes the gradient on. Any other adds a
// score-function term: the gradient of log q, times the cost that the draw can have caused, less a baseline.

import { ModelError } from "../../errors.js";
import { baseOf, Differentiable, scoreOf } from "../../gradients/densities.js";
import { isTracked, plain, tape } from "../../gradients/tape.js";
import { address } from "../../machine/addresses.js";
import { floor, weight } from "../../machine/engine.js";
import { session } from "../../session.js";
import { drawIndices } from "./batches.js";
import { Dependencies } from "./dependencies.js";
import { Estimator, requiredGuide, reward, rewardScore } from "./estimator.js";
import { Sharing } from "./sharing.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @import { DrawOptions } from "../../machine/engine.js" */
/** @import { Model } from "../../machine/trampoline.js" */
/** @import { Stretch } from "./dependencies.js" */
/** @import { Descent } from "./estimator.js" */

/**
 * @typedef {object} ElboOptions
 * @property {number} samples
 * @property {boolean} avgBaselines
 * @property {number} avgBaselineDecay
 * @property {boolean} debugWeights Whether each draw and weight costs 1, which shows the graph's shape.
 * @property {((dot: string) => void) | null} onGraph Is given the first execution's dependencies.
 * @property {(guide: Differentiable) => unknown} drawSmoothly Undefined if the family does not allow it.
 */

/** A first baseline is this share of the first cost. All of it would make the first gradient zero. */
const FIRST_BASELINE = 0.99;

export class Elbo extends Estimator {
  /**
   * @param {Model} model
   * @param {Descent} descent
   * @param {ElboOptions} options
   */
  constructor(model, descent, options) {
    super(model, descent);
    this.options = options;
    this.batches = this;
    /** Whether every draw and weight gets a stretch of its own. */
    this.isDetailed = options.debugWeights || options.onGraph !== null;
    this.graph = new Dependencies();
    /** @type {{stretch: Stretch, logq: unknown, scale: number, at: number, isShared: boolean}[]} */
    this.scored = [];
    /** @type {Map<number, {value: number | undefined, sum: number, count: number}>} By address. */
    this.baselines = new Map();
    /** @type {{value: number | undefined, sum: number, count: number}[]} Those that this step has added to. */
    this.pending = [];
    /** @type {Map<number, {indices: number[], length: number}>} The executions of a step share their batches. */
    this.chosen = new Map();
    /** @type {{indices: number[] | null, index: number, outerScale: number}[]} */
    this.open = [];
    /** @type {Sharing | null} Once the execution has used `mem`. */
    this.sharing = null;
    /** How many data the present one stands for. */
    this.scale = 1;
  }

  estimate() {
    const { samples, avgBaselineDecay: decay } = this.options;
    if (this.chosen.size > 0) this.chosen.clear();
    if (this.isDetailed) floor[0] = Infinity;
    let total = 0;
    for (let i = 0; i < samples; i++) total -= this.execute();
    for (const baseline of this.pending) {
      const mean = baseline.sum / baseline.count;
      baseline.value = decay * (baseline.value ?? mean) + (1 - decay) * mean;
      baseline.sum = baseline.count = 0;
    }
    this.pending = [];
    return total / samples;
  }

  /** The cost of one execution, log q − log p. */
  execute() {
    const { options, gradient } = this;
    const graph = new Dependencies();
    this.graph = graph;
    this.scored = [];
    this.sharing = null;
    gradient.beginExecution(this);
    this.launch();
    this.collectWeight();
    graph.accumulate();
    options.onGraph?.(graph.toDot());
    options.onGraph = null;
    for (const { stretch, logq, scale, at, isShared } of this.scored) {
      const cost = isShared ? graph.total / scale : stretch.cost;
      reward(logq, scale * (this.baselineFor(at, cost) - cost));
    }
    gradient.endExecution(1 / options.samples);
    return graph.total;
  }

  /** @type {(at: number, cost: number) => number} */
  baselineFor(at, cost) {
    if (!this.options.avgBaselines) return 0;
    let baseline = this.baselines.get(at);
    if (baseline === undefined) {
      baseline = { value: undefined, sum: 0, count: 0 };
      this.baselines.set(at, baseline);
    }
    if (baseline.count++ === 0) this.pending.push(baseline);
    baseline.sum += cost;
    return baseline.value ?? FIRST_BASELINE * cost;
  }

  beginRememberedCall() {
    this.sharing ??= new Sharing(this.open);
    this.sharing.begin();
  }

  collectWeight() {
    this.graph.add(-weight[0]);
    weight[0] = 0;
  }

  /** @type {(dist: Distribution, at: number, options?: DrawOptions) => unknown} */
  draw(dist, at, options) {
    this.collectWeight();
    const guide = requiredGuide(dist, options);
    const smooth = guide instanceof Differentiable ? this.smoothDraw(guide, options?.reparam) : undefined;
    const value = smooth ?? baseOf(guide).sample();
    const { graph, scale } = this;
    const logp = rewardScore(dist, value, scale);
    const logq = smooth === undefined ? scoreOf(guide, value) : rewardScore(guide, value, -scale);
    const cost = plain(logq) - logp;
    if (!Number.isFinite(cost)) refuseScore(logp, plain(logq));
    const isScored = isTracked(logq);
    if (isScored || this.isDetailed) {
      const stretch = graph.begin(this.isDetailed ? nameOf(dist) : "");
      if (isScored) this.scored.push({ stretch, logq, scale, at, isShared: false });
    }
    this.sharing?.noteDraw(isScored ? this.scored[this.scored.length - 1] : null);
    graph.add(this.options.debugWeights ? 1 : cost);
    return value;
  }

  /** @type {(guide: Differentiable, wanted: boolean | undefined) => unknown} */
  smoothDraw(guide, wanted) {
    if (wanted === false) return undefined;
    const value = this.options.drawSmoothly(guide);
    if (value !== undefined) return value;
    if (wanted) throw new ModelError(`${nameOf(guide)} cannot be reparameterised`, "remove `reparam: true`");
    if (guide.isContinuous)
      session.warn(`${nameOf(guide)} cannot be reparameterised, so its gradient is noisy`);
    return undefined;
  }

  /** @type {(id: number, slope: number) => void} */
  addSlope(id, slope) {
    tape.adjoints[id] += this.scale * slope;
  }

  /** @param {number} amount */
  sink(amount) {
    weight[0] = 0;
    if (amount === -Infinity) {
      throw new ModelError(
        "the ELBO is infinite, because the guide led to an execution of weight zero",
        "make the condition a soft `factor`, or use a sampling method",
      );
    }
    this.graph.begin("factor");
    this.graph.add(this.options.debugWeights ? 1 : -amount);
    return false;
  }

  /** @type {(data: unknown[], size: any) => unknown[]} */
  openBatch(data, size = data.length) {
    const { length } = data;
    if (!(Number.isInteger(size) && size >= Math.min(1, length) && size <= length)) {
      throw new ModelError(`\`batchSize\` must be a whole number from 1 to ${length}, not ${String(size)}`);
    }
    const indices = size === length ? null : this.indicesFor(size, length);
    const share = indices === null ? 1 : length / size;
    this.collectWeight();
    this.graph.fork(share);
    this.open.push({ indices, index: -1, outerScale: this.scale });
    this.setScale(this.scale * share);
    return indices === null ? data : indices.map((index) => data[index]);
  }

  /** @type {(size: number, length: number) => number[]} */
  indicesFor(size, length) {
    const earlier = this.chosen.get(address[0]);
    if (earlier?.length === length && earlier.indices.length === size) return earlier.indices;
    const indices = drawIndices(size, length);
    this.chosen.set(address[0], { indices, length });
    return indices;
  }

  /** @param {number} position */
  enterDatum(position) {
    this.collectWeight();
    this.graph.turn();
    const batch = this.open[this.open.length - 1];
    const { indices } = batch;
    batch.index = indices !== null && position < indices.length ? indices[position] : position;
    return batch.index;
  }

  closeBatch() {
    const batch = this.open[this.open.length - 1];
    this.open.pop();
    batch.index = -1;
    this.graph.join();
    this.setScale(batch.outerScale);
    return batch.indices === null;
  }

  /** @param {number} scale */
  setScale(scale) {
    this.scale = scale;
    tape.summing = scale === 1 ? this : null;
  }
}

/** @param {any} dist */
function nameOf(dist) {
  return dist.meta?.name ?? "this guide";
}

/** @type {(logp: number, logq: number) => never} */
function refuseScore(logp, logq) {
  const [source, score] = Number.isFinite(logp) ? ["guide", logq] : ["model", logp];
  throw new ModelError(
    `the ELBO is not finite, because the ${source} gives this draw the score ${score}`,
    "the guide must draw only what the model can; if it does, try a smaller `stepSize`",
  );
}
