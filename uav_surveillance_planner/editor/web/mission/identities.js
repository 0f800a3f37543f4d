// Finds a mission's things by their ids. An entry of a list has an id such as "#3f9a1c", and what stands under a key
// is known by its owner's id and that key, as "launch" and "#3f9a1c/line" are.

/** Returns an id for something that the page is about to add. */
export function newId() {
  return `#${crypto.randomUUID().replaceAll("-", "").slice(-12)}`;
}

/** Returns the id that the server gives to each of the entries that one edit adds, counted from 0. @param {string} id @param {number} number */
export function addedId(id, number) {
  return number ? `${id}.${number}` : id;
}

/** @param {any} values @param {Path} path @returns {any} */
export function valueAt(values, path) {
  return path.reduce((inner, step) => (typeof inner === "object" ? inner?.[step] : undefined), values) ?? undefined;
}

/** @type {WeakMap<object, Map<string, {list: string, index: number}>>} */
const positions = new WeakMap();

/** Returns the id of an entry's list, and its index there. @param {MissionState} mission @param {string} id */
export function positionOf(mission, id) {
  const known = positions.get(mission.lists)?.get(id);
  if (known && mission.lists[known.list]?.[known.index] === id) return known;
  /** @type {Map<string, {list: string, index: number}>} */
  const all = new Map();
  for (const [list, ids] of Object.entries(mission.lists)) {
    for (const [index, own] of ids.entries()) all.set(own, { list, index });
  }
  positions.set(mission.lists, all);
  return all.get(id);
}

/** Returns where something is in a mission's values, or null if it is gone. @param {MissionState} mission @param {string} id @returns {Path | null} */
export function pathOf(mission, id) {
  const [first, ...keys] = id.split("/");
  /** @type {Path} */
  let path = [first];
  if (first.startsWith("#")) {
    const position = positionOf(mission, first);
    const list = position && pathOf(mission, position.list);
    if (!list) return null;
    // One entry may stand in place of its list.
    path = Array.isArray(valueAt(mission.values, list)) ? [...list, position.index] : list;
  }
  path = [...path, ...keys];
  return valueAt(mission.values, path) === undefined ? null : path;
}

/** Returns the id of the last entry on a path, or null, and the steps from there. @param {MissionState} mission @param {Path} path */
export function addressOf(mission, path) {
  /** @type {{thing: string | null, path: Path}} */
  let address = { thing: null, path: [] };
  for (const step of path) {
    const list = [...(address.thing ? [address.thing] : []), ...address.path].join("/");
    const entry = typeof step === "number" ? mission.lists[list]?.[step] : undefined;
    address = entry ? { thing: entry, path: [] } : { thing: address.thing, path: [...address.path, step] };
  }
  return address;
}

/** Returns the id of what a path leads to. @param {MissionState} mission @param {Path} path */
export function idAt(mission, path) {
  const address = addressOf(mission, path);
  const id = [...(address.thing ? [address.thing] : []), ...address.path].join("/");
  const isLoneEntry = mission.lists[id]?.length === 1 && !Array.isArray(valueAt(mission.values, path));
  return isLoneEntry ? mission.lists[id][0] : id;
}

/** Returns an edit that names its thing by id, where it gave a place in a list. @param {MissionState} mission @param {Edit} edit @returns {Edit} */
export function addressed(mission, edit) {
  if (!edit.path?.some((step) => typeof step === "number")) return edit;
  const start = edit.thing ? pathOf(mission, edit.thing) : [];
  return start ? { ...edit, ...addressOf(mission, [...start, ...edit.path]) } : edit;
}
