// Runs whole compiled files, each on a fresh runtime, and counts their work. Each line of input is a request, and
// gets a line in reply.

import { createRequire } from "node:module";
import { createInterface } from "node:readline";
import { prepareRuntime } from "../../js_runtime/src/host/compiled.js";
import { isModelError } from "../../js_runtime/src/host/failure.js";

const require = createRequire(import.meta.url);
/** The runtime's functions whose calls count as work. */
const COUNTED = ["draw", "suspendDraw", "weigh", "addWeight"];

function run({ file, seed }) {
  const withoutHost = file.slice(0, file.indexOf("\nconst host = "));
  const compiled = new Function(`${withoutHost}; return { program, manifest, bundles };`)();
  const result = { output: "", work: 0, error: null };
  const write = (text) => {
    result.output += text;
  };
  const warnings = new Set();
  const services = {
    write,
    note: (line) => write(`${line}\n`),
    complain: (line) => write(`${line}\n`),
    warn: (line) => warnings.add(line),
    require(path) {
      delete require.cache[path];
      return require(path);
    },
  };
  const runtime = { ...prepareRuntime(compiled, seed, services) };
  for (const name of COUNTED) {
    const original = runtime[name];
    runtime[name] = (...args) => {
      result.work++;
      return original(...args);
    };
  }
  try {
    compiled.program(runtime);
  } catch (error) {
    if (!isModelError(error)) throw error;
    result.error = error.message;
  }
  write([...warnings, result.error].join("\n"));
  return result;
}

for await (const line of createInterface({ input: process.stdin })) {
  let reply;
  try {
    reply = { results: run(JSON.parse(line)) };
  } catch (error) {
    reply = { error: String(error?.stack ?? error) };
  }
  console.log(JSON.stringify(reply));
}
