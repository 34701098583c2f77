// What a program can follow of a sampler while it runs: `callbacks`, `onlyMAP` and `verbose`.

import { Collector } from "../inference/samples.js";
import { session } from "../session.js";
import { Categorical } from "./families/categorical.js";
import { Position } from "./families/position.js";
import { returnedValue } from "./returned.js";

/** @import { Trace } from "../inference/chains/trace.js" */
/** @import { Engine } from "../machine/engine.js" */
/** @import { Settings } from "./methods.js" */

/** Passes each sample to the callbacks as it is taken, and under `onlyMAP` keeps only the best. */
export class Audience extends Collector {
  /**
   * @param {Engine} engine
   * @param {Settings} settings
   */
  constructor(engine, { callbacks, onlyMAP }) {
    super();
    this.engine = engine;
    /** @type {Record<string, Function | undefined>[]} */
    this.callbacks = callbacks;
    this.onlyMAP = Boolean(onlyMAP);
    this.wantsSamples = this.listensFor("sample");
  }

  /** @type {Collector["wants"]} */
  wants(score) {
    return this.wantsSamples || !this.onlyMAP || this.values.length === 0 || this.isBest(score);
  }

  /** @type {(score: number | undefined) => score is number} */
  isBest(score) {
    return score !== undefined && score > this.scores[0];
  }

  /** @type {Collector["add"]} */
  add(result, score) {
    if (!this.onlyMAP || this.values.length === 0) {
      super.add(result, score);
    } else if (this.isBest(score)) {
      this.values[0] = result;
      this.scores[0] = score;
    }
    if (!this.wantsSamples) return;
    const value = returnedValue(result);
    this.interrupt("sample", score === undefined ? { value } : { value, score });
  }

  /** @param {string} event */
  listensFor(event) {
    return this.callbacks.some((callback) => callback[event] !== undefined);
  }

  /** @type {(event: string, argument?: unknown) => void} Before or after the run. */
  tell(event, argument) {
    for (const callback of this.callbacks) callback[event]?.(argument);
  }

  /** @type {(event: string, argument: unknown) => void} During it. */
  interrupt(event, argument) {
    this.engine.aside(() => this.tell(event, argument));
  }
}

/** A finished execution with the fields of WebPPL's traces. Those that cost a walk are worked out when read. */
export class TraceView {
  #trace;
  /** @type {{address: string, dist: unknown, options: unknown, val: unknown, score: number, choiceScore: number}[] | null} */
  #choices = null;

  /**
   * @param {Trace} trace
   * @param {{accepted: number, total: number}} [info]
   */
  constructor(trace, info) {
    this.#trace = trace;
    this.value = returnedValue(trace.outcome());
    this.score = trace.score();
    this.info = info;
  }

  get choices() {
    this.#choices ??= choicesOf(this.#trace);
    return this.#choices;
  }

  get length() {
    return this.choices.length;
  }

  get addressMap() {
    return Object.fromEntries(this.choices.map((choice) => [choice.address, choice]));
  }

  /** @param {number} index */
  choiceAtIndex(index) {
    return this.choices[index];
  }

  /** @param {string} address */
  findChoice(address) {
    return this.choices.find((choice) => choice.address === address);
  }

  scoreAllChoices() {
    return this.choices.reduce((total, choice) => total + choice.choiceScore, 0);
  }

  scoreAllFactors() {
    return this.#trace.likelihood();
  }

  isComplete() {
    return true;
  }
}

/**
 * A choice's `score` is the execution's just before it. Draws that share an address here are numbered.
 * @param {Trace} trace
 */
function choicesOf(trace) {
  /** @type {Map<number, number>} */
  const visits = new Map();
  let total = 0;
  return trace.choices().map(({ address, dist, options, value, score, weight }) => {
    const visit = visits.get(address) ?? 0;
    visits.set(address, visit + 1);
    const before = total + weight;
    total = before + score;
    // `categorical` draws a position, where WebPPL draws the value.
    if (dist instanceof Position) [dist, value] = [new Categorical(dist.ps, dist.vs), dist.vs[Number(value)]];
    return {
      address: `_${address >>> 0}_${visit}`,
      dist,
      options,
      val: value,
      score: before,
      choiceScore: score,
    };
  });
}

/** How many milliseconds a line of progress stays before the next overwrites it. */
const PROGRESS_INTERVAL = 200;

/**
 * Prints what `verbose` does in WebPPL, on standard output, for scripts that read it from a log.
 * @param {string} method
 * @param {number} steps
 * @param {Settings} settings
 * @returns {(step: number, accepted: number) => void}
 */
export function progressOf(method, steps, { burn, verboseLag }) {
  if (method === "incrementalMH") {
    return (step) => {
      if ((steps - step) % verboseLag !== 0) return;
      const stage = step > burn ? `iteration ${step - burn} / ${steps - burn}` : `burnin ${step} / ${burn}`;
      session.write(`IncrementalMH ${stage}\n`);
    };
  }
  let due = 0;
  return (step, accepted) => {
    const isLast = step === steps - 1;
    // A result document is read afterwards, and the seed must fix it.
    if (!isLast && (session.json || Date.now() < due)) return;
    due = Date.now() + PROGRESS_INTERVAL;
    const line = `Iteration: ${step} | Acceptance ratio: ${(accepted / (step + 1)).toFixed(4)}`;
    session.write(`${session.json ? "" : "\r"}${line}${isLast ? "\n" : ""}`);
  };
}
