// A persistent map from whole numbers to values: a tree that branches on their digits, lowest first.

const WIDTH = 8;

class Entry {
  /**
   * @param {number} key
   * @param {unknown} value
   */
  constructor(key, value) {
    this.key = key;
    this.value = value;
  }

  asState() {
    return this;
  }
}

/**
 * A node is its children and then the owner that made it, which alone may change it.
 * @typedef {any[] | Entry | undefined} Trie
 */

const NOBODY = -1;

/**
 * @param {Trie} trie
 * @param {number} key
 * @param {unknown} fallback
 */
export function lookUp(trie, key, fallback) {
  for (let digits = key; Array.isArray(trie); digits = Math.floor(digits / WIDTH))
    trie = trie[digits % WIDTH];
  return trie !== undefined && trie.key === key ? trie.value : fallback;
}

/**
 * @param {Trie} trie
 * @param {number} key
 * @param {unknown} value
 * @param {number} owner Nodes that an earlier call made for the same owner are changed in place.
 */
export function insert(trie, key, value, owner) {
  return place(trie, new Entry(key, value), 1, owner);
}

/**
 * @param {Trie} trie
 * @param {Entry} entry
 * @param {number} unit The place value of the digit that this level branches on.
 * @param {number} owner
 * @returns {Trie}
 */
function place(trie, entry, unit, owner) {
  let node;
  if (Array.isArray(trie)) {
    node = owner !== NOBODY && trie[WIDTH] === owner ? trie : trie.slice();
  } else if (trie === undefined || trie.key === entry.key) {
    return entry;
  } else {
    node = [undefined, undefined, undefined, undefined, undefined, undefined, undefined, undefined, owner];
    node[Math.floor(trie.key / unit) % WIDTH] = /** @type {any} */ (trie);
  }
  const digit = Math.floor(entry.key / unit) % WIDTH;
  node[WIDTH] = owner;
  node[digit] = place(node[digit], entry, unit * WIDTH, owner);
  return node;
}

/** @type {(a: Trie, b: Trie, same: (a: unknown, b: unknown) => boolean) => boolean} Whoever owns their nodes. */
export function sameTrie(a, b, same) {
  if (a === b) return true;
  if (!Array.isArray(a) || !Array.isArray(b)) return same(a, b);
  for (let digit = 0; digit < WIDTH; digit++) if (!sameTrie(a[digit], b[digit], same)) return false;
  return true;
}

/**
 * See the compiler's `transform/spill.py`.
 * @param {Trie} table
 * @param {number} slot
 * @param {unknown} value
 */
export function spill(table, slot, value) {
  return insert(table, slot, value, NOBODY);
}

/**
 * @param {Trie} table
 * @param {number} slot
 */
export function unspill(table, slot) {
  return lookUp(table, slot, undefined);
}
