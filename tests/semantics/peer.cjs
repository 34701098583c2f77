// Runs programs on the real WebPPL, speaking as `runner.mjs` does.
//
// Nearly all of WebPPL's compile time goes on its header. So the header is compiled once, its functions are
// made JavaScript globals, and each program is compiled without it.

const { createInterface } = require("node:readline");
const webppl = require("../../js_runtime/node_modules/webppl/src/main");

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

createInterface({ input: process.stdin }).on("line", (line) => {
  let reply;
  try {
    const outcomes = Object.values(run(JSON.parse(line).code, noHeader).getDist());
    reply = { results: [{ masses: Object.fromEntries(outcomes.map(({ val, prob }) => [val, prob])) }] };
  } catch (error) {
    reply = { error: String(error?.stack ?? error) };
  }
  console.log(JSON.stringify(reply));
});
