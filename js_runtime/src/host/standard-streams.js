/** `process.stdin`, `stdout` and `stderr` for the program's thread, made when they are first used. */
import { createReadStream, fstatSync } from "node:fs";
import { ModelError } from "../errors.js";
import { before } from "./before.js";
import { isTerminal } from "./descriptors.js";

/** @typedef {(content: string | Uint8Array) => void} Write */

/**
 * The real `console` writes to these too.
 * @param {Write} out
 * @param {Write} error
 * @param {boolean} outputIsKept Whether `out` leads to the result document, and not to the descriptor.
 */
export function replaceStandardStreams(out, error, outputIsKept) {
  defineLazily("stdin", input);
  defineLazily("stdout", () => output(1, out, !outputIsKept && isTerminal(1)));
  defineLazily("stderr", () => output(2, error, isTerminal(2)));
}

/** Makes it an error to read standard input, which would only seem to be empty. */
export function refuseInput() {
  const refuse = () => {
    throw new ModelError(
      "standard input was not copied to this chain, as the program does not mention `stdin`",
      "add `/dev/stdin` to the program's arguments, or read a file",
    );
  };
  defineLazily("stdin", refuse);
  before(require("node:fs"), /^(read|open|createReadStream)/, (file) => {
    if (file === 0 || file === "/dev/stdin" || file === "/dev/fd/0") refuse();
  });
}

/**
 * @param {string} name
 * @param {() => object} make
 */
function defineLazily(name, make) {
  /** @type {object | undefined} */
  let stream;
  Object.defineProperty(process, name, { configurable: true, get: () => (stream ??= make()) });
}

/**
 * @param {1 | 2} fd
 * @param {Write} write
 * @param {boolean} onTerminal
 */
function output(fd, write, onTerminal) {
  /** @type {any} */
  const stream = onTerminal
    ? new (require("node:tty").WriteStream)(fd)
    : new (require("node:stream").Writable)({ decodeStrings: false });
  if (onTerminal) process.on("SIGWINCH", () => stream._refreshSize());
  /** @type {import("node:stream").Writable["_write"]} */
  const _write = (chunk, encoding, done) => {
    write(typeof chunk === "string" && encoding !== "utf8" ? Buffer.from(chunk, encoding) : chunk);
    done();
  };
  return Object.assign(stream, { fd, _write, _writev: null });
}

function input() {
  if (isTerminal(0)) return releasedWhilePaused(new (require("node:tty").ReadStream)(0));
  const kind = fstatSync(0);
  if (!kind.isFIFO() && !kind.isSocket()) return createReadStream("", { fd: 0, autoClose: false });
  // A pipe is not read as a file is, since a read that is still waiting would hold up the exit.
  const options = { fd: 0, readable: true, writable: false, manualStart: true };
  return releasedWhilePaused(new (require("node:net").Socket)(options));
}

/**
 * Input that is paused, as `readline` leaves it, does not keep the process alive.
 * @param {import("node:net").Socket} stream
 */
function releasedWhilePaused(stream) {
  stream.on("pause", () => stream.unref());
  stream.on("resume", () => stream.isPaused() || stream.ref());
  stream.on("newListener", (event) => event === "readable" && stream.ref());
  return Object.assign(stream, { fd: 0 });
}
