/** The result document, which `docs/results-format.md` describes. */
import { withoutRepeats } from "./compiled.js";
import { stringifyTagged } from "./tagged-json.js";

/**
 * @typedef {object} ResultDocument
 * @property {"ppl2js-result"} format
 * @property {1} version
 * @property {string} language
 * @property {string} model
 * @property {number | null} seed
 * @property {string} output
 * @property {string[]} warnings
 * @property {Record<string, unknown>[]} posteriors
 * @property {unknown} value
 * @property {object[]} [charts]
 * @property {import("./failure.js").Failure} [error]
 */

/** Long arrays are written in pieces of this many items, as a whole document may not fit in a string. */
const ITEMS_PER_PIECE = 4096;
const NEWLINE = 10;

/**
 * @param {import("./compiled.js").Manifest} manifest
 * @param {number | null} seed
 * @returns {ResultDocument}
 */
export function emptyDocument({ language, model }, seed) {
  return {
    format: "ppl2js-result",
    version: 1,
    language,
    model,
    seed,
    output: "",
    warnings: [],
    posteriors: [],
    value: undefined,
  };
}

/**
 * The session's services for a run whose results go into `document`.
 * @param {ResultDocument} document
 * @param {(message: string) => void} warn Also told of each new warning.
 * @param {(content: any) => void} print Takes the output, which is text unless the host writes bytes.
 * @returns {Partial<import("./compiled.js").Session> & {write: typeof print}}
 */
export function recordInto(document, warn, print) {
  let lines = 0;
  let characters = 0;
  return {
    json: true,
    write(content) {
      const isText = typeof content === "string";
      const end = isText ? "\n" : NEWLINE;
      let start = 0;
      for (let at = content.indexOf(end); at >= 0; at = content.indexOf(end, start)) {
        lines++;
        characters = 0;
        start = at + 1;
      }
      // A character of UTF-8 has just one byte that does not start with the bits 10.
      for (const unit of content.slice(start)) if (isText || Number(unit) >> 6 !== 2) characters++;
      print(content);
    },
    publishChart(chart) {
      document.charts ??= [];
      document.charts.push({ ...chart, lines_before: lines, characters_before: characters });
    },
    warn: withoutRepeats((message) => {
      document.warnings.push(message);
      warn(message);
    }),
    publish({ method, kind, samples, logWeights, logZ, acceptanceRate, perStep, stats }) {
      document.posteriors.push({
        method: method ?? null,
        kind,
        samples,
        log_weights: logWeights,
        log_z: logZ ?? null,
        acceptance_rate: acceptanceRate ?? null,
        per_step: perStep ?? 1,
        ...(stats && { sample_stats: stats }),
      });
    },
    publishValue(value) {
      document.value = value;
    },
  };
}

/**
 * The document as one line of tagged JSON, in pieces.
 * @param {ResultDocument} document
 */
export function documentText({ posteriors, ...rest }) {
  const pieces = [`${stringifyTagged(rest).slice(0, -1)},"posteriors":[`];
  posteriors.forEach(({ samples, log_weights, ...scalars }, index) => {
    pieces.push(`${index ? "," : ""}${stringifyTagged(scalars).slice(0, -1)},"samples":[`);
    pushItems(pieces, samples);
    pieces.push('],"log_weights":[');
    pushItems(pieces, log_weights);
    pieces.push("]}");
  });
  pieces.push("]}\n");
  return pieces;
}

/**
 * @param {string[]} pieces
 * @param {any} items An array or a typed array.
 */
function pushItems(pieces, items) {
  for (let start = 0; start < items.length; start += ITEMS_PER_PIECE) {
    const text = stringifyTagged(items.slice(start, start + ITEMS_PER_PIECE));
    pieces.push((start ? "," : "") + text.slice(1, -1));
  }
}
