/** The descriptors of standard output and error, which either thread may write to. */
import { fstatSync, writeSync } from "node:fs";
import { ModelError } from "../errors.js";

/** Kept now, as `process.js` later wraps the one in `fs`. */
const writeSome = writeSync;
const LONGEST_WAIT_MS = 16;
const IS_WINDOWS = process.platform === "win32";

/** @type {(import("node:tty").WriteStream | null | undefined)[]} */
const consoles = [];

/**
 * Writes all of `content`, and says whether anyone is still reading.
 * @param {number} descriptor
 * @param {string | Uint8Array} content
 */
export function writeFully(descriptor, content) {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  const terminal = IS_WINDOWS && bytes.length > 0 && consoleAt(descriptor);
  if (terminal) {
    terminal.write(bytes);
    return true;
  }
  let wait = 0.05;
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSome(descriptor, bytes, done);
      wait = 0.05;
    } catch (error) {
      const { code } = /** @type {NodeJS.ErrnoException} */ (error);
      if (code === "EPIPE" || code === "ECONNRESET" || code === "EOF") return false;
      if (code !== "EAGAIN") throw cannotWrite(code);
      // A non-blocking pipe is full.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
      wait = Math.min(2 * wait, LONGEST_WAIT_MS);
    }
  }
  return true;
}

/**
 * A Windows console reads raw bytes in its own code page. Node's terminal stream hands it UTF-16 instead, and
 * has done so by the time that `write` returns.
 * @param {number} descriptor
 */
function consoleAt(descriptor) {
  if (consoles[descriptor] === undefined) {
    consoles[descriptor] = isTerminal(descriptor) ? new (require("node:tty").WriteStream)(descriptor) : null;
  }
  return consoles[descriptor];
}

/** @param {string | undefined} code */
function cannotWrite(code) {
  const error = new ModelError(`cannot write the output: ${code === "ENOSPC" ? "the disk is full" : code}`);
  // No line of the program is to blame.
  error.stack = "";
  return error;
}

/**
 * A cheap test that rules out pipes and files. Older Nodes cannot `fstat` a Windows console.
 * @param {number} descriptor
 */
export function mayBeTerminal(descriptor) {
  return IS_WINDOWS || fstatSync(descriptor).isCharacterDevice();
}

/** @param {number} descriptor */
export function isTerminal(descriptor) {
  // Loaded this late because it brings in all of `net`, which a short run should not pay for.
  return mayBeTerminal(descriptor) && require("node:tty").isatty(descriptor);
}

/** Whether standard output and error lead to one terminal, pipe or file. */
export function shareDestination() {
  if (isTerminal(1) || isTerminal(2)) return isTerminal(1) && isTerminal(2);
  const [out, error] = [fstatSync(1), fstatSync(2)];
  return out.ino !== 0 && out.dev === error.dev && out.ino === error.ino;
}
