// The handles that reshape the one selected thing: its corners, the dots between them, or a circle's rim.
import { newId } from "../../mission/identities.js";
import { anchorOf, cornersAt, midway, pixelsBetween } from "../outlines.js";
import { withCornersAt, withNewCorner, withRadius } from "./reshapings.js";

const MOST_CORNERS = 200;
// A shorter edge has no room for a dot between its corners.
const LEAST_EDGE_PIXELS = 50;
// A smaller shape would be hidden by its grips.
const LEAST_SHAPE_PIXELS = 24;
// A dot this near the thing's pin would be hidden by it.
const LEAST_PIN_PIXELS = 12;

/** Returns the words that tell a run from a thing's others, such as " of hole 2". @param {Thing} thing @param {Run} run */
function whichRun(thing, run) {
  const index = thing.runs.indexOf(run);
  if (!index) return "";
  return run.is_hole ? ` of hole ${index}` : ` of branch ${index + 1}`;
}

export class Grips {
  /** @type {Set<string>} */
  #ids = new Set();

  /** @param {import("./handles.js").Handles} handles @param {(edits: Edit[]) => void} edit */
  constructor(handles, edit) {
    this.map = handles.map;
    this.handles = handles;
    this.edit = edit;
  }

  /** @param {import("../drawn_thing.js").DrawnThing | undefined} drawn */
  show(drawn) {
    const wanted = new Map(drawn ? this.#gripsOf(drawn) : []);
    for (const id of this.#ids) {
      if (!wanted.has(id)) this.handles.remove(id);
    }
    for (const [id, options] of wanted) this.handles.set(id, options);
    this.#ids = new Set(wanted.keys());
  }

  /** @param {import("../drawn_thing.js").DrawnThing} drawn @returns {Generator<[string, HandleOptions]>} */
  *#gripsOf({ thing, bounds }) {
    if (!thing.path || !bounds) return;
    const across = this.map.project(bounds.getNorthWest()).distanceTo(this.map.project(bounds.getSouthEast()));
    if (across < LEAST_SHAPE_PIXELS) return;
    if (thing.place) yield [`${thing.id}/radius`, this.#rim(thing, thing.place, bounds.getEast())];
    const anchor = anchorOf(thing);
    /** @type {Set<string>} */
    const gripped = new Set();
    for (const { run, index } of this.#cornersToShow(thing)) {
      const id = run.corners[index];
      const place = run.places[index];
      if (!gripped.has(id)) {
        const junction = cornersAt(this.map, thing, place);
        for (const each of junction) gripped.add(each);
        yield [id, this.#corner(thing, run, index, junction)];
      }
      const next = run.places[index + 1] ?? (run.is_closed ? run.places[0] : place);
      const middle = midway(place, next);
      const hasRoom = pixelsBetween(this.map, place, next) >= LEAST_EDGE_PIXELS;
      if (hasRoom && pixelsBetween(this.map, middle, anchor) >= LEAST_PIN_PIXELS) {
        yield [`${id}/after`, this.#dot(thing, run, index, middle)];
      }
    }
  }

  /** A long outline has grips only where it is in view, and none while too much of it is. @param {Thing} thing */
  #cornersToShow(thing) {
    const corners = thing.runs.flatMap((run) => run.places.map((_, index) => ({ run, index })));
    if (corners.length <= MOST_CORNERS) return corners;
    const view = this.map.getBounds();
    const inView = corners.filter(({ run, index }) => view.contains(run.places[index]));
    return inView.length <= MOST_CORNERS ? inView : [];
  }

  /** @param {Thing} circle @param {Place} centre @param {number} east @returns {HandleOptions} */
  #rim(circle, centre, east) {
    return {
      place: [centre[0], east],
      title: "Radius",
      className: "corner",
      isTabStop: true,
      moveTo: (place) => withRadius(circle, this.map.distance(centre, place)),
    };
  }

  /** @param {Thing} thing @param {Run} run @param {number} index @param {string[]} junction the corners at its place. @returns {HandleOptions} */
  #corner(thing, run, index, junction) {
    const remove = () => this.edit(junction.map((id) => ({ do: "remove_corner", thing: id })));
    return {
      place: run.places[index],
      title: `Corner ${index + 1}${whichRun(thing, run)}`,
      className: "corner",
      isTabStop: true,
      moveTo: (place) => withCornersAt(thing, junction, place),
      snapsExcept: thing.runs.flatMap((each) => (each.corners.some((id) => junction.includes(id)) ? each.corners : [])),
      onDelete: remove,
      onDiscard: remove,
    };
  }

  /** @param {Thing} thing @param {Run} run @param {number} index that of the corner before it. @param {Place} middle @returns {HandleOptions} */
  #dot(thing, run, index, middle) {
    const id = newId();
    const moveTo = (/** @type {Place} */ place) => withNewCorner(thing, run.corners[index], id, place);
    return {
      place: middle,
      title: `Add a corner after corner ${index + 1}${whichRun(thing, run)}`,
      className: "midpoint",
      isTabStop: true,
      moveTo,
      snapsExcept: [id, ...run.corners],
      onClick: () => {
        this.edit(moveTo(middle).edits);
        this.handles.focus(id);
      },
    };
  }
}
