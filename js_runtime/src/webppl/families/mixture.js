import { Discrete } from "../../distributions/discrete.js";
import { Distribution } from "../../distributions/distribution.js";
import { refuse } from "../../distributions/parameters.js";
import { logAddExp } from "../../distributions/special.js";
import { entriesOf, totalOf } from "../../distributions/weights.js";
import { ModelError } from "../../errors.js";
import { sameValue, ValueIndex } from "../../values/index.js";
import { supportOf } from "./interface.js";

/** A draw from one of `dists`, chosen in proportion to `ps`. */
export class Mixture extends Distribution {
  /**
   * @param {any[]} dists
   * @param {import("../../distributions/weights.js").Weights} ps
   */
  constructor(dists, ps) {
    super();
    if (!Array.isArray(dists)) refuse("Mixture", "`dists`", dists, "an array of distributions");
    const weights = entriesOf("Mixture", ps);
    if (weights.length !== dists.length) {
      throw new ModelError(`Mixture has ${weights.length} probabilities for ${dists.length} distributions`);
    }
    totalOf("Mixture", weights);
    dists.forEach((component, i) => {
      if (!isDistribution(component)) refuse("Mixture", `component ${i}`, component, "a distribution");
      if (component.isContinuous !== dists[0].isContinuous) {
        throw new ModelError("a Mixture's components must be all discrete or all continuous");
      }
      if (component.isContinuous && !sameValue(component.support?.(), dists[0].support?.())) {
        throw new ModelError("a Mixture's continuous components must have the same support");
      }
    });
    this.dists = dists;
    this.choice = new Discrete(ps);
    /** @type {any[] | null} */
    this.union = null;
    if (dists[0].isContinuous) Object.setPrototypeOf(this, ContinuousMixture.prototype);
  }

  parameters() {
    return [this.dists, this.choice.ps];
  }

  /** Undefined unless the components have a `support` method too. */
  get support() {
    if (!this.dists.every((component) => component.support)) return undefined;
    return () => (this.isContinuous ? this.dists[0].support() : supportOf(this));
  }

  sample() {
    return this.dists[this.choice.sample()].sample();
  }

  /** @param {unknown} value */
  score(value) {
    let score = -Infinity;
    for (let i = 0; i < this.dists.length; i++) {
      const weight = this.choice.scoreAt(i);
      if (weight > -Infinity) score = logAddExp(score, weight + this.dists[i].score(value));
    }
    return score;
  }

  /** @private */
  values() {
    if (this.union === null) {
      const index = new ValueIndex();
      if (this.dists.every((component) => component.supportSize() > 0)) {
        for (const value of this.dists.flatMap(supportOf)) index.intern(value);
      }
      this.union = index.values;
    }
    return this.union;
  }

  supportSize() {
    return this.values().length;
  }

  /** @param {number} index */
  valueAt(index) {
    return this.values()[index];
  }
}

/** A class of its own, so that MCMC never weighs one mixture's mass against another's density. */
class ContinuousMixture extends Mixture {
  get isContinuous() {
    return true;
  }

  get measure() {
    return this.dists[0].measure;
  }
}

/**
 * @param {unknown} value
 * @returns {boolean}
 */
export function isDistribution(value) {
  return value instanceof Distribution;
}
