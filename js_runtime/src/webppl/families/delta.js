import { Distribution } from "../../distributions/distribution.js";
import { sameValue } from "../../values/index.js";

/** All mass on one value. */
export class Delta extends Distribution {
  /** @param {unknown} v */
  constructor(v) {
    super();
    this.v = v;
  }

  sample() {
    return this.v;
  }

  /** @param {unknown} value */
  score(value) {
    return sameValue(value, this.v) ? 0 : -Infinity;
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
