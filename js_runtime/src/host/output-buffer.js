/**
 * Standard output's buffer, in memory that both threads share.
 *
 * A system call for each line is slow, but the program's thread cannot tell that a line is the last before a
 * long silence. So it only appends, and the main thread, which is idle, writes out whatever has waited a moment.
 */
import { writeFully } from "./descriptors.js";

const CAPACITY = 1 << 16;
/** UTF-8's most, for one UTF-16 unit. */
const BYTES_PER_CHARACTER = 3;
const LONGEST_DELAY_MS = 5;

// The header's cells. The bytes from START to END are waiting, and the thread that holds LOCK may write them out.
const [LOCK, START, END, STATE] = [0, 1, 2, 3];
const HEADER_BYTES = 16;
// The main thread's states: it has no timer set, it has one, or it could not write.
const [IDLE, WATCHING, FAILED] = [0, 1, 2];

export class OutputBuffer {
  constructor(memory = new SharedArrayBuffer(HEADER_BYTES + CAPACITY)) {
    this.memory = memory;
    this.header = new Int32Array(memory, 0, HEADER_BYTES / 4);
    this.bytes = Buffer.from(memory, HEADER_BYTES);
  }

  /**
   * On the program's thread. Says whether anyone is still reading.
   * @param {string | Uint8Array} content
   * @param {() => void} wake Makes the main thread call `watch`.
   */
  append(content, wake) {
    const { header, bytes } = this;
    const isText = typeof content === "string";
    const most = isText ? BYTES_PER_CHARACTER * content.length : content.length;
    if (header[END] + most > CAPACITY && !this.flush()) return false;
    if (most > CAPACITY) return writeFully(1, content);
    const end = header[END];
    if (!isText) bytes.set(content, end);
    Atomics.store(header, END, end + (isText ? bytes.write(content, end) : most));
    const state = Atomics.compareExchange(header, STATE, IDLE, WATCHING);
    if (state === IDLE) wake();
    // The failure is this thread's to report, so it tries the write itself.
    return state !== FAILED || this.flush();
  }

  /** On the program's thread. Says whether anyone is still reading. */
  flush() {
    const { header } = this;
    if (header[END] === 0) return true;
    while (!this.lock()) Atomics.wait(header, LOCK, 1);
    try {
      return this.drain();
    } finally {
      header[START] = header[END] = 0;
      this.unlock();
    }
  }

  /** On the main thread. */
  watch() {
    const writeOut = () => {
      Atomics.store(this.header, STATE, IDLE);
      // If the other thread has the lock, it is writing out all that there is.
      if (!this.lock()) return;
      let written = false;
      try {
        written = this.drain();
      } catch {}
      if (!written) Atomics.store(this.header, STATE, FAILED);
      this.unlock();
    };
    setTimeout(writeOut, LONGEST_DELAY_MS).unref();
  }

  /** For the holder of the lock, or for the main thread once the other has ended. */
  drain() {
    const { header } = this;
    const end = Atomics.load(header, END);
    if (!writeFully(1, this.bytes.subarray(header[START], end))) return false;
    header[START] = end;
    return true;
  }

  lock() {
    return Atomics.compareExchange(this.header, LOCK, 0, 1) === 0;
  }

  unlock() {
    Atomics.store(this.header, LOCK, 0);
    Atomics.notify(this.header, LOCK);
  }
}
