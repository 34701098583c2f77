/**
 * Standard output and error on the program's thread, in order with each other and with a progress bar. A
 * worker's own streams need its event loop, which does not turn while a program runs.
 */
import { writeFully } from "./descriptors.js";

const NEWLINE = 10;

export class Streams {
  /** Whether the terminal's last line holds a progress bar. */
  statusShown = false;
  /** Whether the program has left a line of output unfinished, which a progress bar would wipe. */
  midLine = false;

  /**
   * @param {import("./output-buffer.js").OutputBuffer} buffer
   * @param {() => void} wake Tells the main thread that output is waiting.
   * @param {() => void} onClosed Called when the reader of standard output has gone.
   */
  constructor(buffer, wake, onClosed) {
    this.buffer = buffer;
    this.wake = wake;
    this.onClosed = onClosed;
  }

  /** @param {string | Uint8Array} content */
  out(content) {
    const last = content.length - 1;
    if (last < 0) return;
    this.midLine = (typeof content === "string" ? content.charCodeAt(last) : content[last]) !== NEWLINE;
    this.clearStatus();
    if (!this.buffer.append(content, this.wake)) this.onClosed();
  }

  /** @param {string | Uint8Array} content */
  error(content) {
    this.settle();
    writeFully(2, content);
  }

  /** @param {string} text One line for a terminal, which the next output replaces. */
  status(text) {
    this.flush();
    if (this.midLine) return;
    writeFully(2, `\r${text}\x1b[K`);
    this.statusShown = true;
  }

  /** Makes way for whatever else is about to write. */
  settle() {
    this.flush();
    this.clearStatus();
  }

  clearStatus() {
    if (this.statusShown) writeFully(2, "\r\x1b[K");
    this.statusShown = false;
  }

  flush() {
    if (!this.buffer.flush()) this.onClosed();
  }
}
