/** The options that every compiled program takes. What is left over is the program's. */
import { didYouMean, ModelError } from "../errors.js";
import { badSeed } from "./compiled.js";

/**
 * @typedef {object} CommandLine
 * @property {number} [seed]
 * @property {string[]} [data] What follows each `--data`.
 * @property {boolean} json
 * @property {boolean} help
 * @property {string[]} args
 */

const OPTIONS = ["--seed", "--random-seed", "--json", "--data", "--help"];

/**
 * @param {string[]} words
 * @param {"coreppl" | "webppl"} language WebPPL programs read options of their own, `--help` among them.
 */
export function readCommandLine(words, language) {
  /** @type {CommandLine} */
  const line = { json: false, help: false, args: [] };
  const end = words.includes("--") ? words.indexOf("--") : words.length;
  for (let i = 0; i < end; i++) {
    const word = words[i];
    const name = word.split("=")[0];
    const value = () => {
      if (name !== word) return word.slice(name.length + 1);
      if (++i < end) return words[i];
      throw new ModelError(`\`${name}\` needs a value`);
    };
    if (word === "--json") line.json = true;
    else if (name === "--data") line.data = [...(line.data ?? []), value()];
    else if (name === "--seed" || name === "--random-seed") line.seed = parseSeed(value());
    else if (language === "coreppl" && (word === "--help" || word === "-h")) line.help = true;
    else {
      const hint = language === "coreppl" && name.startsWith("--") && didYouMean(name, OPTIONS);
      if (hint) throw new ModelError(`there is no option \`${word}\``, hint);
      line.args.push(word);
    }
  }
  line.args.push(...words.slice(end));
  return line;
}

/** @param {string} text */
function parseSeed(text) {
  if (!/^\d+$/.test(text) || !Number.isSafeInteger(Number(text))) throw badSeed(text);
  return Number(text);
}

/**
 * @param {string} script
 * @param {string} model
 */
export function helpText(script, model) {
  return `usage: node ${script} [N [SWEEPS]] [--seed S] [--json] [--data FILE.json]

Runs ${model}, compiled by ppl2js. If the whole program is a model, this prints log Z
(where the method estimates it), then each sample with its normalised log weight.

  N                 particles, or iterations of MCMC, in place of the number compiled in
  SWEEPS            how many times to run inference (default 1)
  --seed S          a whole number that fixes the output
  --json            print one JSON document instead of text
  --data FILE.json  replace data that was given at compile time; may be repeated
  --data NAME=JSON  replace one value, with JSON or the name of a file that holds it
`;
}
