/**
 * Bundles the runtime into the Python package: `node build.js [NAME...]`.
 *
 * Each file holds one declaration, `function bundle(require) {...}`, which returns its entry's exports.
 * Identifiers are left as they are, so that profiles of compiled programs can be read.
 */
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const ENTRIES = {
  coreppl: "src/coreppl/index.js",
  webppl: "src/webppl/index.js",
  "coreppl-gradients": "src/coreppl/gradients/index.js",
  "coreppl-phylogenetics": "src/coreppl/phylogenetics/index.js",
  "coreppl-gradients-phylogenetics": "src/coreppl/gradients/phylogenetics.js",
  "webppl-gradients": "src/webppl/gradients/index.js",
  lodash: "src/webppl/lodash.js",
  "node-host": "src/host/node.js",
  "browser-host": "src/host/browser.js",
  "package-host": "src/host/package.js",
};

const root = dirname(fileURLToPath(import.meta.url));
const folder = join(root, "..", "transpiler", "ppl2js", "bundles");

/** @param {string} entry */
async function bundle(entry) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [entry],
    bundle: true,
    write: false,
    metafile: true,
    format: "cjs",
    platform: "neutral",
    mainFields: ["main"],
    external: entry.startsWith("src/host/") ? ["node:*"] : [],
    target: "node18.4",
    minifyWhitespace: true,
    // Nobody reads lodash here, and every program that uses it has to parse it.
    minifyIdentifiers: entry === ENTRIES.lodash,
    lineLimit: 500,
    legalComments: "none",
    logLevel: "silent",
  });
  const inputs = Object.keys(metafile.inputs);
  const code = outputFiles[0].text;
  const body = `const module={};${withClassNames(code, inputs)}return module.exports;`;
  return `function bundle(require) {\n"use strict";\n${licences(inputs)}${body}\n}\n`;
}

/**
 * Gives back their names to the classes that bundling renamed, since programs can print them.
 * esbuild's `keepNames` would also wrap every closure, on hot paths too. Only a getter leaves the class fast:
 * with its `name` redefined, V8 gives up optimising the constructor and `new` takes seven times as long.
 * @param {string} code
 * @param {string[]} inputs
 */
function withClassNames(code, inputs) {
  const sources = inputs.filter((path) => path.startsWith("src/")).map(read);
  const declared = new Set(sources.flatMap((text) => [...text.matchAll(/\bclass (\w+)/g)].map((m) => m[1])));
  const opening = /\bvar\s(\w+)=\s*class\b(?:\s(?!extends\b)(\w+))?[^{]*\{/g;
  return code.replace(opening, (whole, variable, inner) => {
    const name = declared.has(variable) ? variable : variable.replace(/\d$/, "");
    const isRenamed = declared.has(name) && (inner ?? variable) !== name;
    return isRenamed ? `${whole}static get name(){return"${name}"}` : whole;
  });
}

/**
 * The licence of each npm package among the inputs, as comments.
 * @param {string[]} inputs
 */
function licences(inputs) {
  const packages = new Set(inputs.flatMap((path) => path.match(/^.*node_modules\/[^/]+/) ?? []));
  return [...packages]
    .map((path) => {
      const { name, version } = JSON.parse(read(`${path}/package.json`));
      return `/*! ${name} ${version}\n\n${read(`${path}/LICENSE`).trim()}\n*/\n`;
    })
    .join("");
}

/** @param {string} path */
function read(path) {
  return readFileSync(join(root, path), "utf8");
}

/**
 * A bundle that fails is removed, so that nothing runs a stale one, and the others are still built.
 * @param {string} name
 */
async function update(name) {
  const path = join(folder, `${name}.js`);
  try {
    const text = await bundle(ENTRIES[name]);
    const temporary = `${path}.${process.pid}.tmp`;
    writeFileSync(temporary, text);
    renameSync(temporary, path);
  } catch (error) {
    rmSync(path, { force: true });
    console.error(`bundle ${name}: ${error.message}`);
    process.exitCode = 1;
  }
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ENTRIES);
mkdirSync(folder, { recursive: true });
await Promise.all(names.map(update));
