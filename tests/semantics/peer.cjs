// Runs programs on the real WebPPL, speaking as `runner.mjs` does.
//
// Nearly all of WebPPL's compile time goes on its header. So the header is compiled once, its functions are
// made JavaScript globals, and each program is compiled without it.

const { createInterface } = require("node:readline");
const webppl = require("../../js_runtime/node_modules/webppl/src/main");
const util = require("../../js_runtime/node_modules/webppl/src/util");

function run(source, bundles) {
  let result;
  webppl
    .prepare(webppl.compile(source, { bundles }), (_store, value) => {
      result = value;
    })
    .run();
  return result;
}

const header = webppl.parsePackageCode([]);
const names = header.flatMap(({ code }) => [...code.matchAll(/^var (\w+)/gm)].map((match) => match[1]));
Object.assign(globalThis, run(`({${names.map((name) => `${name}: ${name}`)}})`, header));
const noHeader = header.map((bundle) => ({ ...bundle, code: "", ast: { ...bundle.ast, body: [] } }));

// WebPPL warns of each proposal that leaves the support, and prints the syntax that it refuses.
const respond = console.log;
console.warn = console.log = () => {};

let env;
webppl.requireHeaderWrapper((given) => {
  env = given;
  return {};
});

/** Stands in for `Infer`. It runs the model once for each list of values, and gives the draws of each run. */
function follow(store, k, address, states, model) {
  const outer = env.coroutine;
  const runs = [];
  const next = () => {
    if (runs.length === states.length) {
      env.coroutine = outer;
      return k(store, runs);
    }
    const values = states[runs.length];
    const draws = [];
    runs.push(draws);
    env.coroutine = {
      ...outer,
      factor: (s, resume) => resume(s),
      sample(s, resume, at, dist) {
        const value = values[draws.length];
        if (!(dist.score(value) > -Infinity)) throw new Error(`${dist} cannot draw ${value}`);
        draws.push({ at, dist, value });
        return resume(s, value);
      },
    };
    return model({ ...store }, () => next, address);
  };
  return next;
}

const REQUESTS = {
  enumerate({ code }) {
    const outcomes = Object.values(run(code, noHeader).getDist());
    return [{ masses: Object.fromEntries(outcomes.map(({ val, prob }) => [val, prob])) }];
  },

  /** The values of a chain's samples, in order. */
  chain({ code, seed }) {
    util.seedRNG(seed);
    return run(code, noHeader).samples.map(({ value }) => value);
  },

  /**
   * The program calls `follow(states, model)`. For each step from one state to the next, which draws after
   * the changed one would WebPPL's MH pair? Each pair is two positions. Left out are those whose old value has
   * become impossible, or is a mass on one side and a density on the other.
   */
  pairs({ code, states }) {
    Object.assign(globalThis, { follow, states });
    const runs = run(code, noHeader);
    return runs.slice(1).map((after, step) => {
      const before = runs[step];
      const changed = after.findIndex(({ value }, i) => value !== before[i]?.value);
      return after.flatMap(({ at, dist }, j) => {
        const i = before.findIndex((draw) => draw.at === at);
        if (changed < 0 || j <= changed || i < 0) return [];
        const comparable = Boolean(dist.isContinuous) === Boolean(before[i].dist.isContinuous);
        return comparable && dist.score(before[i].value) > -Infinity ? [[i, j]] : [];
      });
    });
  },
};

createInterface({ input: process.stdin }).on("line", (line) => {
  const { kind = "enumerate", ...request } = JSON.parse(line);
  let reply;
  try {
    reply = { results: REQUESTS[kind](request) };
  } catch (error) {
    reply = { error: String(error?.stack ?? error) };
  }
  respond(JSON.stringify(reply));
});
