// WebPPL's sets of parameters, each under its id: in memory, and with `--param-store file` in `ID.json` too.

import minimist from "minimist";
import { describe } from "../../distributions/parameters.js";
import { ModelError } from "../../errors.js";
import { Parameter } from "../../inference/variational/parameters.js";
import { session } from "../../session.js";
import { isTensor, Tensor } from "../../tensors/tensor.js";

export class ParameterSet {
  /** @param {Record<string, unknown>} tensors */
  constructor(tensors) {
    /** @type {Map<string, Parameter>} */
    this.byName = new Map();
    /** @type {Map<number, Parameter>} The unnamed ones again, which spares spelling out their names. */
    this.byPath = new Map();
    /** @type {Map<number, object>} The automatic guides, by path. */
    this.guides = new Map();
    this.savedAt = Date.now();
    for (const [name, tensor] of Object.entries(tensors)) this.add(name, tensor);
  }

  /** @type {(name: string, tensor: unknown) => Parameter} */
  add(name, tensor) {
    if (!isTensor(tensor)) {
      throw new ModelError(`the parameter \`${name}\` must be a tensor, but it is ${describe(tensor)}`);
    }
    const parameter = new Parameter(name, tensor);
    this.byName.set(name, parameter);
    return parameter;
  }

  /** @returns {Record<string, Tensor>} */
  tensors() {
    for (const parameter of this.byName.values()) parameter.isLent = true;
    return Object.fromEntries(Array.from(this.byName, ([name, { value }]) => [name, value]));
  }
}

/** @param {string} purpose */
export function fileSystem(purpose) {
  if (session.require === null) throw new ModelError(`${purpose} needs files, which a browser does not have`);
  return /** @type {typeof import("node:fs")} */ (session.require("node:fs"));
}

/** The file store, which the environment sets up as it does WebPPL's. */
class Folder {
  constructor() {
    this.fs = fileSystem("the file store");
    const { env } = /** @type {any} */ (globalThis).process;
    this.path = env.WEBPPL_PARAM_PATH ?? ".";
    this.interval = Number(env.WEBPPL_PARAM_INTERVAL ?? 10_000);
    this.isVerbose = Number(env.WEBPPL_PARAM_VERBOSE ?? 0) > 0;
    if (!this.fs.existsSync(this.path))
      throw new ModelError(`there is no folder \`${this.path}\` for parameters`);
  }

  /** @param {string} id */
  read(id) {
    const file = `${this.path}/${id}.json`;
    if (this.fs.existsSync(file)) {
      const tensors = deserializeParams(this.fs.readFileSync(file, "utf8"));
      this.say(`Read parameter set ${id}.`);
      return tensors;
    }
    this.say(`No file found for parameter set ${id}. Using empty parameter set.`);
    return {};
  }

  /** @type {(id: string, set: ParameterSet) => void} A run that is killed leaves the old file whole. */
  write(id, set) {
    const file = `${this.path}/${id}.json`;
    this.fs.writeFileSync(`${file}.partial`, serializeParams(set.tensors()));
    this.fs.renameSync(`${file}.partial`, file);
    set.savedAt = Date.now();
    this.say(`Wrote parameter set ${id}.`);
  }

  /** @param {string} line */
  say(line) {
    if (this.isVerbose) session.write(`${line}\n`);
  }
}

class Store {
  constructor() {
    const words = session.asWebppl ? minimist(session.args) : { _: [] };
    this.folder = words["param-store"] === "file" ? new Folder() : null;
    /** @type {Map<string, ParameterSet>} */
    this.sets = new Map();
    this.id = String(words["param-id"] || freshId());
    this.set = this.open(this.id);
  }

  /** @param {string} id */
  open(id) {
    this.id = id;
    return this.replace(this.sets.get(id) ?? new ParameterSet(this.folder?.read(id) ?? {}));
  }

  /** @param {ParameterSet} set */
  replace(set) {
    this.sets.set(this.id, set);
    this.set = set;
    return set;
  }
}

/** @type {Store | undefined} The host fills in the session only after this has loaded. */
let opened;

function store() {
  opened ??= new Store();
  return opened;
}

let freshIds = 0;

/** It must differ between runs with one seed, and take nothing from their random numbers. */
function freshId() {
  return `params-${Date.now().toString(36)}${Math.floor(performance.now() * 1000).toString(36)}${freshIds++}`;
}

export function currentSet() {
  return store().set;
}

/** Writes the current set to its file, if that is due. */
export function checkpointParameters() {
  const { folder, id, set } = store();
  if (folder !== null && Date.now() - set.savedAt > folder.interval) folder.write(id, set);
}

/** At the end of the program. */
export function saveParameters() {
  const { folder, sets } = store();
  for (const [id, set] of sets) folder?.write(id, set);
}

export function getParams() {
  return currentSet().tensors();
}

/** @param {any} tensors */
export function setParams(tensors) {
  if (typeof tensors !== "object" || tensors === null) {
    throw new ModelError(`\`setParams\` needs an object of tensors, but got ${describe(tensors)}`);
  }
  store().replace(Object.assign(new ParameterSet(tensors), { savedAt: currentSet().savedAt }));
  checkpointParameters();
}

export function getParamsId() {
  return store().id;
}

/** @param {unknown} id */
export function setParamsId(id) {
  store().open(String(id));
  return id;
}

export function setFreshParamsId() {
  return setParamsId(freshId());
}

/** @param {Record<string, Tensor>} tensors */
export function serializeParams(tensors) {
  const entries = Object.entries(tensors).map(([name, { dims, data }]) => [name, { dims, data: [...data] }]);
  return JSON.stringify(Object.fromEntries(entries));
}

/** @type {(text: string) => Record<string, Tensor>} */
export function deserializeParams(text) {
  try {
    const entries = Object.entries(JSON.parse(text));
    return Object.fromEntries(
      entries.map(([name, { dims, data }]) => [name, new Tensor(dims, Float64Array.from(data))]),
    );
  } catch (error) {
    throw new ModelError(
      `this is not the JSON of a set of parameters: ${/** @type {Error} */ (error).message}`,
    );
  }
}
