/**
 * A posterior as the result document holds it.
 * @typedef {object} Posterior
 * @property {string} method
 * @property {"weighted" | "chain" | "exact"} kind Independent or resampled draws, MCMC in order, or a table.
 * @property {unknown[]} samples Plain values: numbers, booleans, strings, arrays and objects.
 * @property {ArrayLike<number>} logWeights Normalised.
 * @property {number | null} logZ
 * @property {number | null} acceptanceRate
 * @property {number} [perStep] How many samples each iteration of a chain gave, if not one.
 * @property {Record<string, unknown[]>} [stats] What the sampler says of each sample.
 */

/**
 * One run of a compiled program, and its only way to the outside world. The host fills it in before the
 * program starts, so that nothing else in the runtime knows whether it is under Node or in a browser.
 */
export const session = {
  /** The source file's name. */
  model: "",
  /** @type {string[]} The command line, less the options that the host took. */
  args: [],
  /** Whether the result is wanted as a document (`publish`) and not as text (`write`). */
  json: false,
  /** Whether to print as WebPPL does, because the run takes the place of the `webppl` command. */
  asWebppl: false,
  /** Whether printed values are coloured, as Node colours them on a terminal. */
  colours: false,
  /** @type {Record<string, any>} The data in force, as JSON values. */
  data: {},
  /** @type {Record<string, any>} What the front end put in `Program.settings`. */
  settings: {},
  /** @type {Record<string, any>} The exports of the program's further bundles, by name. */
  bundles: {},
  /** How often a search for an execution of non-zero weight may fail in a row. */
  maxTries: 1_000_000,
  /** @type {(text: string) => void} Standard output; under `json`, the document's `output`. */
  write: () => {},
  /** @type {(message: string) => void} A line on standard error, after `warning: `. Repeats are dropped. */
  warn: () => {},
  /** @type {(message: string) => void} A remark on the run: a line on standard error, or output `asWebppl`. */
  note: () => {},
  /** @type {(message: string) => void} A line that the program itself sends to standard error. */
  complain: () => {},
  /** @type {(posterior: Posterior) => void} Adds a posterior to the document. */
  publish: () => {},
  /** @type {(value: unknown) => void} Gives the document a final value that is not a posterior. */
  publishValue: () => {},
  /** @type {((chart: object) => void) | null} Adds to the document a chart whose text is printed next. */
  publishChart: null,
  /** @type {((fraction: number) => void) | null} Told how far the outermost inference has come. */
  progress: null,
  /** @type {((name: string) => any) | null} Loads a Node module; null in a browser. */
  require: null,
  /** @type {(() => boolean) | null} Whether the heap is nearly full. */
  memoryIsShort: null,
  /** @type {() => void} Says that time spent on optimising the program will be repaid. */
  expectLongRun: () => {},
};
