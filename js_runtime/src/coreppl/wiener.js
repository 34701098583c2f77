// Brownian motion. A path is fixed when it is drawn, but only revealed at the times that are asked for. So
// the particles that descend from one draw rightly share what any of them has seen of it.
import { Distribution } from "../distributions/index.js";
import { ModelError } from "../errors.js";
import { standardNormal } from "../random/index.js";

function newPath() {
  const times = [0];
  const values = [0];
  return (/** @type {number} */ time) => {
    if (!Number.isFinite(time)) throw new ModelError(`a Wiener path has no value at the time ${time}`);
    let after = 0;
    for (let end = times.length; after < end; ) {
      const middle = (after + end) >>> 1;
      if (times[middle] < time) after = middle + 1;
      else end = middle;
    }
    if (times[after] === time) return values[after];
    const before = after - 1;
    const nearest = after === 0 ? 0 : before;
    let mean = values[nearest];
    let variance = Math.abs(time - times[nearest]);
    if (after > 0 && after < times.length) {
      // Between two known points, the path is a Brownian bridge.
      const share = variance / (times[after] - times[before]);
      mean += share * (values[after] - mean);
      variance *= 1 - share;
    }
    const value = mean + Math.sqrt(variance) * standardNormal();
    times.splice(after, 0, time);
    values.splice(after, 0, value);
    return value;
  };
}

/** @typedef {(time: number) => number} Path */

/** @extends {Distribution<Path>} */
class Wiener extends Distribution {
  sample() {
    return newPath();
  }

  /**
   * The density with respect to Wiener's own measure, which is what MCMC needs to keep or redraw a path.
   * @param {unknown} value
   */
  score(value) {
    return typeof value === "function" ? 0 : -Infinity;
  }

  get isContinuous() {
    return true;
  }
}

export function wiener() {
  return new Wiener();
}

/** @param {Distribution} dist */
export function observable(dist) {
  if (dist instanceof Wiener) throw new ModelError("a Wiener path has no density, so it cannot be observed");
}
