// Runs one program on the real WebPPL once for each seed, compiling it only once:
//
//   node many-seeds.cjs WEBPPL-FOLDER PROGRAM.wppl OUTPUT SEED...
//
// OUTPUT gets a line of JSON for each run. It stops after two runs if the program is deterministic.

const fs = require("node:fs");
const path = require("node:path");

const [folder, program, output, ...seeds] = process.argv.slice(2);
const [webppl, util, args] = ["main", "util", "args"].map((name) => require(path.join(folder, "src", name)));
const Tensor = require(path.join(folder, "src", "tensor"));

/** Tensors become nested arrays, and vectors flat ones, as in ppl2js's results. */
function plain(_key, value) {
  if (value instanceof Tensor) return util.isVector(value) ? value.toFlatArray() : value.toArray();
  return typeof value === "number" && !Number.isFinite(value) ? { nonFinite: String(value) } : value;
}

/** Python's JSON reader takes `NaN` and `Infinity` as bare words. */
const stringify = (value) =>
  JSON.stringify(value, plain).replace(/\{"nonFinite":"(-?Infinity|NaN)"\}/g, "$1");

/** A marginal as weighted values; any other result as one value. */
function describe(result) {
  if (typeof result?.getDist !== "function") return { values: [result], weights: [1] };
  const outcomes = Object.values(result.getDist());
  return {
    values: outcomes.map(({ val }) => val),
    weights: outcomes.map(({ prob }) => prob),
    log_z: result.normalizationConstant,
  };
}

let hasDrawn = false;
const random = util.random;
util.random = () => {
  hasDrawn = true;
  return random();
};

args.makeGlobal(program, []);
const compiled = webppl.compile(fs.readFileSync(program, "utf8"), { filename: program });
const lines = [];
for (const seed of seeds) {
  util.seedRNG(Number(seed));
  try {
    webppl.prepare(compiled, (_store, result) => lines.push(stringify(describe(result)))).run();
  } catch (error) {
    lines.push(stringify({ error: String(error?.message ?? error) }));
  }
  // The second run shows whether the program has randomness from elsewhere, such as `_.shuffle`.
  if (!hasDrawn && lines.length === 2 && lines[0] === lines[1]) break;
}
fs.writeFileSync(output, lines.map((line) => `${line}\n`).join(""));
