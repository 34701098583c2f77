// Answers a batch of questions about the runtime's distributions, for test_distributions.py:
//
//   node probe.mjs QUESTIONS.json FOLDER
//
// Question `i` gets the file FOLDER/i of doubles: the draws, the draws' scores, and the scores of its points.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as distributions from "../../../js_runtime/src/distributions/index.js";
import { seedRandom } from "../../../js_runtime/src/random/index.js";
import { isTensor } from "../../../js_runtime/src/tensors/index.js";
import { dists } from "../../../js_runtime/src/webppl/distributions.js";
import { Tensor } from "../../../js_runtime/src/webppl/tensor-functions.js";

const shared = { ...distributions };

function revive(_key, value) {
  if (value?.number) return Number(value.number);
  if (value?.tensor) return Tensor(value.tensor, value.data);
  return value?.family && value.component ? dists[value.family](value.params) : value;
}

/** Named parameters mean WebPPL's constructor; positional ones, the functions that compiled code calls. */
function build({ family, params }) {
  if (!Array.isArray(params)) return dists[family](params);
  return {
    sample: () => shared[`draw${family}`](...params),
    score: (value) => shared[`score${family}`](value, ...params),
  };
}

const [questions, folder] = process.argv.slice(2);
JSON.parse(readFileSync(questions, "utf8"), revive).forEach((question, i) => {
  const numbers = [];
  if (question.special) {
    numbers.push(...question.points.map((x) => shared[question.special](x)));
  } else {
    seedRandom(i);
    const distribution = build(question);
    const draws = Array.from({ length: question.draws }, () => distribution.sample());
    for (const draw of draws) {
      if (typeof draw === "object") numbers.push(...(isTensor(draw) ? draw.data : draw));
      else numbers.push(Number(draw));
    }
    for (const value of [...draws.slice(0, question.scored), ...question.points]) {
      numbers.push(distribution.score(value));
    }
  }
  writeFileSync(join(folder, String(i)), new Float64Array(numbers));
});
