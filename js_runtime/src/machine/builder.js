// How library loops collect their results: in place in direct style, and as an immutable list in CPS, where
// a loop may be resumed many times from its middle. A builder starts as `undefined`.

/** @typedef {{item: unknown, before: List} | undefined} List */

/**
 * @param {unknown[] | undefined} items
 * @param {unknown} item
 */
export function append(items, item) {
  if (items === undefined) return [item];
  items.push(item);
  return items;
}

/** @param {unknown[] | undefined} items */
export function built(items) {
  return items ?? [];
}

/**
 * @param {List} before
 * @param {unknown} item
 * @returns {List}
 */
export function link(before, item) {
  return { item, before };
}

/** @param {List} list */
export function unlink(list) {
  const items = [];
  for (let at = list; at !== undefined; at = at.before) items.push(at.item);
  return items.reverse();
}
