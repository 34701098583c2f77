/**
 * Standard output and error, written synchronously. A worker's own streams need its event loop, which does
 * not turn while a program runs.
 */
import { fstatSync, writeSync } from "node:fs";
import { ModelError } from "../errors.js";

const BUFFERED_CHARACTERS = 1 << 16;
/** A program's first lines, and lines that come slowly, show at once: a long silence may follow them. */
const UNBUFFERED_WRITES = 200;
const LONGEST_DELAY_MS = 50;
const LONGEST_WAIT_MS = 16;

/**
 * Writes all of `text`, and says whether anyone is still reading.
 * @param {1 | 2} descriptor
 * @param {string} text
 */
export function writeFully(descriptor, text) {
  const bytes = Buffer.from(text);
  let wait = 0.05;
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done);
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

/** @param {string | undefined} code */
function cannotWrite(code) {
  const error = new ModelError(`cannot write the output: ${code === "ENOSPC" ? "the disk is full" : code}`);
  // No line of the program is to blame.
  error.stack = "";
  return error;
}

/** Whether standard output and error lead to one terminal, pipe or file. */
export function shareDestination() {
  const [out, error] = [fstatSync(1), fstatSync(2)];
  return out.dev === error.dev && out.ino === error.ino;
}

export class Streams {
  pending = "";
  writes = 0;
  lastFlush = 0;
  /** Whether the terminal's last line holds a progress bar. */
  statusShown = false;
  /** Whether the program has left a line of output unfinished, which a progress bar would wipe. */
  midLine = false;

  /** @param {() => void} onClosed Called when the reader of standard output has gone. */
  constructor(onClosed) {
    this.onClosed = onClosed;
  }

  /** @param {string} text */
  out(text) {
    this.pending += text;
    const due =
      ++this.writes <= UNBUFFERED_WRITES ||
      this.pending.length >= BUFFERED_CHARACTERS ||
      Date.now() - this.lastFlush > LONGEST_DELAY_MS;
    if (due) this.flush();
  }

  /** @param {string} text */
  error(text) {
    this.flush();
    this.clearStatus();
    writeFully(2, text);
  }

  /** @param {string} text One line for a terminal, which the next output replaces. */
  status(text) {
    this.flush();
    if (this.midLine) return;
    writeFully(2, `\r${text}\x1b[K`);
    this.statusShown = true;
  }

  clearStatus() {
    if (this.statusShown) writeFully(2, "\r\x1b[K");
    this.statusShown = false;
  }

  flush() {
    const text = this.pending;
    if (text === "") return;
    this.pending = "";
    this.midLine = !text.endsWith("\n");
    this.clearStatus();
    if (!writeFully(1, text)) this.onClosed();
    this.lastFlush = Date.now();
  }
}
