// Shows an edit before the server has made it. A preview need only be near: the server's mission then takes its place.
import { addedId, idAt, pathOf, positionOf, valueAt } from "./identities.js";

/**
 * Changes a copy of the mission as an edit will.
 * @callback Preview
 * @param {MissionState} mission
 * @param {Edit & Record<string, any>} edit
 * @param {Path} path where the edit's thing and its own path lead, from the top of the mission.
 * @returns {void}
 */

/** @type {Map<string, Preview>} */
const previews = new Map();
// The list that each kind of drawn thing joins, and the key of its corners.
/** @type {Record<string, [string, string]>} */
const SHAPES = {
  point: ["targets", ""],
  line: ["targets", "line"],
  area: ["targets", "area"],
  circle: ["keep_out", ""],
  zone: ["keep_out", "polygon"],
};
const USUAL_RADIUS = 100;

/** Says how a kind of edit is shown, in place of any earlier way. @param {string} name @param {Preview} preview */
export function registerPreview(name, preview) {
  previews.set(name, preview);
}

/** Sets a value, and makes any section that is missing. @param {MissionState} mission @param {Path} path @param {unknown} value */
export function setValue(mission, path, value) {
  /** @type {any} */
  let parent = mission.values;
  for (const step of path.slice(0, -1)) {
    if (step === "camera" && typeof parent[step] === "string") parent[step] = { name: parent[step] };
    if (!parent[step] || typeof parent[step] !== "object") parent[step] = {};
    parent = parent[step];
  }
  parent[path[path.length - 1]] = value;
}

/**
 * Puts an entry in a list, which is made if it is missing.
 * @param {MissionState} mission @param {Path} path the list's. @param {string} id @param {unknown} value @param {number} [index] the end by default.
 */
export function insertEntry(mission, path, id, value, index) {
  const entries = valueAt(mission.values, path) || [];
  setValue(mission, path, Array.isArray(entries) ? entries : [entries]);
  const list = idAt(mission, path);
  mission.lists[list] ??= [];
  mission.lists[list].splice(index ?? mission.lists[list].length, 0, id);
  const values = valueAt(mission.values, path);
  values.splice(index ?? values.length, 0, value);
}

/** Takes out a key or an entry. The things and corners that went with it go by themselves. @param {MissionState} mission @param {Path} path */
export function removeValue(mission, path) {
  const position = positionOf(mission, idAt(mission, path));
  if (position) mission.lists[position.list].splice(position.index, 1);
  const parent = valueAt(mission.values, path.slice(0, -1));
  const last = path[path.length - 1];
  if (Array.isArray(parent)) parent.splice(Number(last), 1);
  else if (typeof parent === "object") delete parent[last];
}

/** @param {MissionState} mission @param {Place} place */
export function keysFor(mission, place) {
  const [north, east] = place.map((each) => Number(each.toFixed(mission.isOnEarth ? 6 : 1)));
  return mission.isOnEarth ? { lat: north, lon: east } : { x: east, y: north };
}

/** Returns the run that has a corner, and the corner's index in it. @param {MissionState} mission @param {string} id */
export function cornerOf(mission, id) {
  for (const thing of mission.things) {
    const run = thing.runs.find((each) => each.corners.includes(id));
    if (run) return { thing, run, index: run.corners.indexOf(id) };
  }
  return undefined;
}

/**
 * Puts a list of corners in the mission, and returns its run.
 * @param {MissionState} mission @param {Path} path @param {Place[]} places @param {string[]} corners their ids. @param {boolean} isClosed @returns {Run}
 */
export function addRun(mission, path, places, corners, isClosed) {
  const values = places.map((place) => keysFor(mission, place));
  setValue(mission, path, values);
  const id = idAt(mission, path);
  mission.lists[id] = [...corners];
  return { id, path, places: [...places], corners, is_closed: isClosed, is_hole: false };
}

/** Adds a thing to those that are drawn, in place of any with its id. @param {MissionState} mission @param {Partial<Thing> & Pick<Thing, "id" | "kind" | "name">} thing */
export function addThing(mission, thing) {
  /** @type {Omit<Thing, "id" | "kind" | "name">} */
  const blank = { path: [], place: null, radius: null, runs: [], owner: null, file: null, reference: null };
  mission.things = [...mission.things.filter((other) => other.id !== thing.id), { ...blank, ...thing }];
}

/** @param {MissionState} mission @param {string} list @param {string} word */
export function freeName(mission, list, word) {
  const taken = new Set([mission.values[list]].flat().map((entry) => entry?.name));
  let number = 1;
  while (taken.has(`${word} ${number}`)) number += 1;
  return `${word} ${number}`;
}

registerPreview("set", (mission, edit, path) => setValue(mission, path, edit.value));

registerPreview("remove", (mission, _, path) => removeValue(mission, path));

registerPreview("move", (mission, edit, path) => {
  const id = idAt(mission, path);
  const thing = mission.things.find((each) => each.id === id);
  const corner = thing ? undefined : cornerOf(mission, id);
  if (thing) thing.place = edit.place;
  if (corner) corner.run.places[corner.index] = edit.place;
});

registerPreview("insert_corner", (mission, edit, path) => {
  const corner = cornerOf(mission, idAt(mission, path));
  if (!corner || !edit.id) return;
  insertEntry(mission, path.slice(0, -1), edit.id, keysFor(mission, edit.place), Number(path.at(-1)) + 1);
  corner.run.corners.splice(corner.index + 1, 0, edit.id);
  corner.run.places.splice(corner.index + 1, 0, edit.place);
});

registerPreview("add", (mission, { id, kind, places }) => {
  if (!id) return;
  const cornerIds = (/** @type {number} */ first) => [...places.keys()].map((index) => addedId(id, first + index));
  if (kind === "boundary") {
    addThing(mission, { id: kind, kind, name: kind, runs: [addRun(mission, [kind], places, cornerIds(0), true)] });
    return;
  }
  if (!(kind in SHAPES)) {
    mission.values[kind] ??= keysFor(mission, places[0]);
    addThing(mission, { id: kind, kind, name: kind, place: places[0] });
    return;
  }
  const [list, key] = SHAPES[kind];
  const ownKind = kind === "circle" ? "zone" : kind;
  const name = freeName(mission, list, ownKind);
  const keys = key ? {} : keysFor(mission, places[0]);
  insertEntry(mission, [list], id, { name, ...keys, ...(kind === "circle" ? { radius: USUAL_RADIUS } : {}) });
  const path = [list, mission.lists[list].length - 1, key];
  const runs = key ? [addRun(mission, path, places, cornerIds(1), kind !== "line")] : [];
  addThing(mission, { id, kind: ownKind, name, place: key ? null : places[0], runs });
});

/** Returns a run without the corners that have gone, or null if it has gone itself. @param {MissionState} mission @param {Run} run @returns {Run | null} */
function followedRun(mission, run) {
  const path = run.id && pathOf(mission, run.id);
  if (!run.id || !path) return null;
  const kept = new Set(mission.lists[run.id]);
  const places = run.places.filter((_, index) => kept.has(run.corners[index]));
  return { ...run, path, places, corners: run.corners.filter((corner) => kept.has(corner)) };
}

/** Returns a thing as the mission's values now have it, or null if it has gone. @param {MissionState} mission @param {Thing} thing @returns {Thing | null} */
function followed(mission, thing) {
  if (!thing.path) return thing.reference && !pathOf(mission, thing.reference) ? null : thing;
  const path = pathOf(mission, thing.id);
  if (!path) return null;
  const entry = valueAt(mission.values, path);
  const name = thing.id.startsWith("#") && !thing.owner ? String(entry.name ?? "") : thing.name;
  const runs = thing.runs.map((run) => followedRun(mission, run)).filter((run) => run !== null);
  const radius = Number(entry.radius);
  // Only the server reads a number with a unit.
  if (Number.isNaN(radius) && entry.radius) return { ...thing, path, name, runs };
  return { ...thing, path, name, runs, radius: radius > 0 ? radius : null };
}

/** Returns a mission as it will be after some edits. @param {MissionState} mission @param {Edit[]} edits @returns {MissionState} */
export function previewed(mission, edits) {
  if (!edits.length) return mission;
  const changed = structuredClone(mission);
  for (const edit of edits) {
    const start = edit.thing ? pathOf(changed, edit.thing) : [];
    const isAddedAlready = edit.id && positionOf(changed, edit.id);
    if (start && !isAddedAlready) previews.get(edit.do)?.(changed, edit, [...start, ...(edit.path ?? [])]);
  }
  changed.things = changed.things.map((thing) => followed(changed, thing)).filter((thing) => thing !== null);
  return changed;
}
