/** A failure that the user's program caused. The host adds the source position from its stack. */
export class ModelError extends Error {
  /**
   * @param {string} message
   * @param {string} [hint]
   */
  constructor(message, hint) {
    super(message);
    this.hint = hint;
    /** The process's exit status. */
    this.status = 1;
  }
}

/** A number has left the range that some computation needs. A trajectory that meets this is only rejected. */
export class NumericError extends ModelError {}

/**
 * A hint that names the candidate closest to a misspelt name, if one is close.
 * @param {string} name
 * @param {Iterable<string>} candidates
 */
export function didYouMean(name, candidates) {
  let best;
  let limit = Math.max(1, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < limit) [best, limit] = [candidate, distance];
  }
  return best && `did you mean \`${best}\`?`;
}

/**
 * @param {string} a
 * @param {string} b
 */
function editDistance(a, b) {
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + (a[i] === b[j] ? 0 : 1)));
    }
    above = row;
  }
  return above[b.length];
}
