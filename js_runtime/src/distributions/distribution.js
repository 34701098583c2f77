/**
 * The derivatives of a family's score: in the value, and then in each parameter.
 * @typedef {((value: any, ...parameters: number[]) => number)[]} Slopes
 */

/**
 * What inference needs of a distribution. Instances are immutable.
 * @template [T=any]
 */
export class Distribution {
  /** @returns {T} */
  sample() {
    throw new TypeError("a distribution must define `sample`");
  }

  /**
   * The log density or mass: `-Infinity` for anything outside the support, whatever its type.
   * @param {T} _value
   * @returns {number}
   */
  score(_value) {
    throw new TypeError("a distribution must define `score`");
  }

  get isContinuous() {
    return false;
  }

  /**
   * What `score` is a density with respect to. MCMC keeps a value only between distributions that agree.
   * @returns {string}
   */
  get measure() {
    return this.isContinuous ? "volume" : "count";
  }

  /** Whether it chooses from a list that the program gave, and so defines `counterpart`. */
  get isListed() {
    return false;
  }

  /**
   * MCMC's best guess at the value that stands for one of another distribution of the same class.
   * @param {any} _other
   * @param {T} value
   * @param {boolean} _byPosition Whether to go by the place in the list, and not by what stands there.
   * @returns {T}
   */
  counterpart(_other, value, _byPosition) {
    return value;
  }

  /**
   * How many values enumeration must try, or 0 if they are not finitely many. `valueAt` and `scoreAt`
   * reach them by position, in the order of WebPPL's `support()`, without building an array.
   */
  supportSize() {
    return 0;
  }

  /**
   * @param {number} _index
   * @returns {T}
   */
  valueAt(_index) {
    throw new TypeError("a finite distribution must define `valueAt`");
  }

  /** @param {number} index */
  scoreAt(index) {
    return this.score(this.valueAt(index));
  }

  /** Whether it is so spread out that MCMC drifts even unasked, as the prior would seldom land near the data. */
  get isVague() {
    return false;
  }

  /**
   * A proposal near `_previous` for MCMC with automatic drift kernels. By default, the prior.
   * @param {T} _previous
   * @param {number} _scale
   * @returns {Distribution<T>}
   */
  drift(_previous, _scale) {
    return this;
  }

  /**
   * What tells this distribution from another of its class, when it is an outcome or a cache key.
   * A class that fills in fields lazily must override this.
   * @returns {unknown[]}
   */
  parameters() {
    return Object.values(this);
  }

  /** See `reuse/states.js`. */
  asState() {
    return this;
  }
}

/**
 * @template [T=number]
 * @extends {Distribution<T>}
 */
export class ContinuousDistribution extends Distribution {
  get isContinuous() {
    return true;
  }
}
