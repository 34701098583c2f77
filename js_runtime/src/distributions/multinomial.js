import { drawBinomial } from "./binomial.js";
import { Distribution } from "./distribution.js";
import { COUNT, demand, isCount } from "./parameters.js";
import { logFactorial } from "./special.js";
import { entriesOf, pick, totalOf } from "./weights.js";

/** Up to this many trials, one scan for each beats one binomial draw for each outcome. */
const FEW_TRIALS = 24;

/**
 * @param {number} n
 * @param {ArrayLike<number>} ps
 */
function checkedTotal(n, ps) {
  if (!isCount(n)) demand("Multinomial", "number of trials", n, COUNT);
  return totalOf("Multinomial", entriesOf("Multinomial", ps));
}

/**
 * @param {number} n
 * @param {ArrayLike<number>} ps They need not sum to 1.
 * @returns {number[]}
 */
export function drawMultinomial(n, ps) {
  const total = checkedTotal(n, ps);
  const counts = new Array(ps.length);
  for (let i = 0; i < ps.length; i++) counts[i] = 0;
  if (n > FEW_TRIALS) spread(counts, n, ps, total);
  else for (let i = 0; i < n; i++) counts[pick(ps, total)]++;
  return counts;
}

/**
 * @param {number[]} counts
 * @param {number} n
 * @param {ArrayLike<number>} ps
 * @param {number} total
 */
function spread(counts, n, ps, total) {
  let last = ps.length - 1;
  while (ps[last] === 0) last--;
  for (let i = 0; i < last && n > 0; i++) {
    counts[i] = drawBinomial(n, ps[i] < total ? ps[i] / total : 1);
    n -= counts[i];
    total -= ps[i];
  }
  counts[last] = n;
}

/**
 * @param {any} value
 * @param {number} n
 * @param {ArrayLike<number>} ps
 */
export function scoreMultinomial(value, n, ps) {
  const total = checkedTotal(n, ps);
  if (value?.length !== ps.length) return -Infinity;
  let score = logFactorial(n);
  let trials = 0;
  for (let i = 0; i < ps.length; i++) {
    const count = value[i];
    if (count === 0) continue;
    if (!isCount(count)) return -Infinity;
    score += count * Math.log(ps[i] / total) - logFactorial(count);
    trials += count;
  }
  return trials === n ? score : -Infinity;
}

/**
 * The number of ways to share `n` trials between `outcomes`.
 * @param {number} n
 * @param {number} outcomes
 */
function compositions(n, outcomes) {
  let ways = 1;
  for (let i = 1; i < outcomes; i++) ways = (ways * (n + i)) / i;
  return Math.round(ways);
}

/** @extends {Distribution<number[]>} */
export class Multinomial extends Distribution {
  /**
   * @param {number} n
   * @param {ArrayLike<number>} ps
   */
  constructor(n, ps) {
    super();
    checkedTotal(n, ps);
    this.n = n;
    this.ps = ps;
  }

  sample() {
    return drawMultinomial(this.n, this.ps);
  }

  /** @param {unknown} value */
  score(value) {
    return scoreMultinomial(value, this.n, this.ps);
  }

  supportSize() {
    return compositions(this.n, this.ps.length);
  }

  /**
   * The counts in descending lexicographic order.
   * @param {number} index
   */
  valueAt(index) {
    const counts = [];
    let trials = this.n;
    for (let later = this.ps.length - 1; later > 0; later--) {
      let rest = 0;
      for (; index >= compositions(rest, later); rest++) index -= compositions(rest, later);
      counts.push(trials - rest);
      trials = rest;
    }
    counts.push(trials);
    return counts;
  }
}
