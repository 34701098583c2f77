// MCMC whose length, temperature and proposals are up to the program's callbacks.

import { ModelError } from "../../errors.js";
import { address } from "../../machine/addresses.js";
import { effects } from "../../machine/effects.js";
import { machine } from "../../machine/engine.js";
import { commit, inOuterScope, journalling, reverse } from "../../machine/store.js";
import { randomBelow } from "../../random/index.js";
import { sameState } from "../../reuse/states.js";
import { session } from "../../session.js";
import { REPORT_MASK } from "../samples.js";
import { warily } from "./doubts.js";
import { DRAFTED, IMPOSSIBLE, Metropolis, UNCHANGED } from "./metropolis.js";
import { positionOf } from "./spans.js";
import { BySegment, Tosses } from "./steering.js";

/** @import { Journal, Snapshot } from "../../machine/store.js" */
/** @import { Model } from "../../machine/trampoline.js" */
/** @import { Samples } from "../samples.js" */
/** @import { KernelOptions } from "./metropolis.js" */
/** @import { Trace } from "./trace.js" */

/**
 * @typedef {object} Plan What one step is to propose.
 * @property {any} state
 * @property {number} index Of the draw to change, among the aligned ones if the chain heeds alignment.
 * @property {boolean[]} keeps See `BySegment`.
 */

/**
 * @typedef {object} Call One call of the callback that plans.
 * @property {Plan} plan
 * @property {Tosses} tosses
 * @property {Snapshot} store As it was before.
 * @property {Journal} journal
 * @property {unknown[]} left The new state, and what it wrote to shared references.
 */

/**
 * @typedef {object} Callbacks
 * @property {() => any} start Gives the state that the others pass along.
 * @property {(state: any, trace: Trace) => [any, boolean]} proceeds
 * @property {(iteration: number) => boolean} keeps
 * @property {(state: any) => number} temperature
 * @property {(accepted: boolean, previous: number, proposed: number) => void} hear Of the log likelihoods.
 * @property {(state: any, count: number) => Plan} [plan]
 * @property {number} [iterations] If known.
 */

/** As indices. Without alignment, both stand for a whole new execution. */
const NONE_ALIGNED = -1;
const ALL = -2;

/** No acceptance ratio makes up for that, since the rule then adapts to the chain's past. */
const REMEMBERS_COUNT =
  "what `resampleBehavior` remembers depends on the number of draws, which varies; if its later choices depend " +
  "on that, the posterior is wrong; choose the index at random instead";

/** @extends {Metropolis<Samples>} */
export class Steered extends Metropolis {
  /**
   * @param {Model} model
   * @param {KernelOptions} options
   * @param {Callbacks} callbacks
   */
  constructor(model, options, callbacks) {
    super(model, options);
    this.callbacks = callbacks;
    /** @type {any} */
    this.state = undefined;
    /** The log likelihood of the latest proposal. */
    this.proposed = 0;
    /** Whether the plans have met unaligned draws, and whether they have ever asked for new ones. */
    this.minors = { met: false, renewed: false };
  }

  solve() {
    const { start, proceeds, keeps, temperature, hear, plan, iterations } = this.callbacks;
    const values = [];
    let trace = this.initialTrace();
    let previous = -Infinity;
    let isAccepted = true;
    let iteration = 0;
    this.proposed = trace.likelihood();
    this.state = this.callBack(start);
    for (; ; iteration++) {
      if (this.callBack(() => keeps(iteration))) values.push(trace.outcome());
      const goesOn = this.callBack(() => {
        hear(isAccepted, previous, this.proposed);
        const [state, verdict] = proceeds(this.state, trace);
        this.state = state;
        if (verdict) this.temperature = temperature(state);
        return verdict;
      });
      if (!goesOn) break;
      if (iterations && (iteration & REPORT_MASK) === 0) this.report(iteration, iterations);
      const { accepted } = this;
      previous = trace.likelihood();
      trace = plan && trace.size > trace.draws.minors ? this.plannedStep(trace) : this.step(trace);
      isAccepted = this.accepted > accepted;
    }
    if (this.minors.met && !this.minors.renewed) {
      session.warn("`resampleBehavior` never asked for new unaligned draws, so they may never have moved");
    }
    return { values, acceptanceRate: this.accepted / (iteration + 1) };
  }

  /** @type {<T>(action: () => T, tosses?: Tosses) => T} */
  callBack(action, tosses = new Tosses()) {
    /** @type {any} */
    let result;
    this.aside(() => {
      machine.engine = tosses;
      address[0] = 0;
      inOuterScope(() => {
        result = action();
      });
    });
    return result;
  }

  /** @type {Metropolis<Samples>["decide"]} */
  decide(trace, proposal, redrawsAll) {
    const gain = proposal === DRAFTED ? this.gain : 0;
    this.proposed = proposal === IMPOSSIBLE ? -Infinity : trace.likelihood() + gain;
    return super.decide(trace, proposal, redrawsAll);
  }

  /** @type {(state: any, count: number, tosses: Tosses) => Call} */
  planFor(state, count, tosses) {
    const store = this.outerStore;
    /** @type {Journal} */
    const journal = [];
    /** @type {Plan} */
    let plan = { state, index: ALL, keeps: [] };
    journalling(journal, () => {
      if (count > 0) plan = this.callBack(() => this.callbacks.plan?.(state, count), tosses) ?? plan;
    });
    if (plan.index === NONE_ALIGNED && !(this.matcher instanceof BySegment)) plan.index = ALL;
    return { plan, tosses, store, journal, left: [plan.state, ...journal.map(({ ref }) => ref.value)] };
  }

  /** @param {Trace} trace */
  plannedStep(trace) {
    const { state } = this;
    const count = trace.size - trace.draws.minors;
    const call = this.planFor(state, count, new Tosses());
    const { plan } = call;
    if (plan.index < ALL || plan.index >= count) {
      const hint = `it may give ${ALL}, ${NONE_ALIGNED} or the index of a draw, here from 0 to ${count - 1}`;
      throw new ModelError(`\`resampleBehavior\` chose ${plan.index}`, hint);
    }
    commit(call.journal);
    const redrawsAll = plan.index === ALL;
    this.state = plan.state;
    this.minors.met ||= trace.size > count;
    this.minors.renewed ||= plan.index < 0;
    return warily(this, trace, (sound) => {
      const proposal = redrawsAll ? this.redrawAll(sound) : this.changeAsPlanned(sound, plan, count);
      const newCount = proposal === DRAFTED ? this.draft.size - this.draft.minors : count;
      if (newCount !== count) this.logRatio += this.wayBack(call, state, newCount);
      return this.decide(sound, proposal, redrawsAll);
    });
  }

  /**
   * The log of how much likelier the same plan is for a new number of draws. The callback is asked again from
   * where it stood before the call, and what it does this time leaves no mark.
   * @type {(call: Call, state: any, count: number) => number}
   */
  wayBack(call, state, count) {
    const { outerStore } = this;
    const { areMuted } = effects;
    reverse(call.journal);
    this.outerStore = call.store;
    effects.areMuted = true;
    try {
      const { plan, tosses, journal, left } = this.planFor(state, count, call.tosses.again());
      reverse(journal);
      if (tosses.made.length === 0 && !sameState(call.left, left)) session.warn(REMEMBERS_COUNT);
      return plan.index === call.plan.index ? tosses.logRatio : -Infinity;
    } finally {
      effects.areMuted = areMuted;
      this.outerStore = outerStore;
      reverse(call.journal);
    }
  }

  /** @param {Trace} trace */
  redrawAll(trace) {
    const proposal = this.redraw(trace, 1);
    this.logRatio = 0;
    return proposal;
  }

  /** @type {(trace: Trace, plan: Plan, count: number) => number} */
  changeAsPlanned(trace, { index, keeps }, count) {
    const { matcher } = this;
    if (!(matcher instanceof BySegment)) return this.change(trace, index);
    if (keeps.length < count) {
      throw new ModelError(`\`resampleBehavior\` gave ${keeps.length} Bools for ${count} aligned draws`);
    }
    const discards = keeps.slice(0, keeps.lastIndexOf(false, count - 1) + 1);
    const first = discards.indexOf(false);
    if (index === NONE_ALIGNED && first < 0) return this.changeMinor(trace);
    this.minors.renewed ||= first >= 0;
    matcher.keeps = discards;
    try {
      if (first === 0 && positionOf(trace.draws, false, 0) > 0) {
        matcher.renewed = index;
        const proposal = this.change(trace, 0);
        return proposal === UNCHANGED ? this.goOnFrom(trace, 0) : proposal;
      }
      const startsAtIndex = index !== NONE_ALIGNED && (first < 0 || index <= first);
      const proposal = startsAtIndex ? this.change(trace, positionOf(trace.draws, false, index)) : UNCHANGED;
      if (proposal !== UNCHANGED || first < 0) return proposal;
      matcher.renewed = startsAtIndex ? -1 : index;
      return this.goOnFrom(trace, positionOf(trace.draws, false, first));
    } finally {
      matcher.keeps = [];
      matcher.renewed = -1;
    }
  }

  /** @param {Trace} trace For a plan that asks for no change. Under such plans, nothing else moves these draws. */
  changeMinor(trace) {
    const { minors } = trace.draws;
    if (minors === 0) return UNCHANGED;
    const proposal = this.change(trace, positionOf(trace.draws, true, randomBelow(minors)));
    if (proposal === DRAFTED) this.logRatio += Math.log(minors / this.draft.minors);
    return proposal;
  }

  /** @type {(trace: Trace, position: number) => number} Runs all that follows a draw, which keeps its value. */
  goOnFrom(trace, position) {
    this.matcher.open(trace.draws, position + 1);
    this.changed = this.matcher.old.at(position);
    this.logRatio = 0;
    this.carrier.clear();
    this.rejoiner.begin(trace.size, trace.size - position - 1);
    return this.runFrom(trace, position, this.changed) ? DRAFTED : IMPOSSIBLE;
  }
}
