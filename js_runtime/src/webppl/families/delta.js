import { Distribution } from "../../distributions/distribution.js";
import { preserved, sameValue } from "../../values/index.js";

/** All mass on one value. */
export class Delta extends Distribution {
  /** @param {unknown} v */
  constructor(v) {
    super();
    this.v = v;
    this.held = preserved(v);
  }

  get params() {
    return { v: this.v };
  }

  parameters() {
    return [this.held];
  }

  sample() {
    return this.v;
  }

  /** @param {unknown} value */
  score(value) {
    return value === this.v || sameValue(value, this.held) ? 0 : -Infinity;
  }

  supportSize() {
    return 1;
  }

  valueAt() {
    return this.v;
  }

  scoreAt() {
    return 0;
  }
}
