// Draws the mission's own things, with the handles that move and reshape them.
import { COLOURS } from "../../../plotting/page/web/dom.js";
import { Labels } from "../../../plotting/page/web/labels.js";
import { MOST_ELEMENTS } from "../../../plotting/page/web/maps.js";
import { asPlace, handle } from "./handles.js";
import { idOf, isTarget } from "./selection.js";

const SELECTED = "#2f8cff";
const MOST_CORNER_HANDLES = 200;
// A shorter edge has no room for a handle between its corners.
const LEAST_EDGE_PIXELS = 50;
/** @type {Record<string, L.PathOptions>} */
const STYLES = {
  line: { color: COLOURS.scanned, weight: 4 },
  area: { color: COLOURS.scanned, weight: 2, fillOpacity: 0.08 },
  zone: { color: COLOURS.barred, weight: 1.5, fillOpacity: 0.25 },
  boundary: { color: COLOURS.barred, weight: 3, dashArray: "10 5 2 5", fill: false },
};

/** @param {Thing} thing @returns {Place[]} */
export function placesOf(thing) {
  return thing.place ? [thing.place] : thing.runs.flatMap((run) => run.places);
}

/** @param {Place} a @param {Place} b @returns {Place} */
function midway(a, b) {
  return [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
}

/** Returns where a thing's own handle is: on a line, and in the middle of a ring. @param {Thing} thing @returns {Place} */
function anchorOf(thing) {
  if (thing.place) return thing.place;
  const { places } = thing.runs[0];
  if (thing.kind !== "line" && thing.kind !== "boundary") return asPlace(L.latLngBounds(places).getCenter());
  const middle = (places.length - 1) >> 1;
  const next = places[middle + 1] ?? places[middle];
  return midway(places[middle], midway(places[middle], next));
}

/** @param {Place} place @param {Place} from @param {Place} to @returns {Place} */
function shifted(place, from, to) {
  return [place[0] + to[0] - from[0], place[1] + to[1] - from[1]];
}

/** Returns the edits that move a whole thing as its anchor moves. @param {Thing} thing @param {Place} from @param {Place} to @returns {Edit[]} */
function moves(thing, from, to) {
  if (thing.place) return [{ do: "move", thing: thing.id, place: shifted(thing.place, from, to) }];
  return thing.runs.flatMap((run) =>
    run.places.map((place, index) => ({ do: "move", thing: run.corners[index], place: shifted(place, from, to) })),
  );
}

export class ThingLayers {
  /** @type {Thing[]} */
  #things = [];
  /** @type {Map<string, {shape?: L.Path, spot: L.Marker | L.CircleMarker}>} */
  #drawn = new Map();
  /** @type {Map<string, string>} */
  #troubles = new Map();

  /** @param {L.Map} map @param {import("./selection.js").Selection} selection @param {(edits: Edit[]) => void} edit */
  constructor(map, selection, edit) {
    this.map = map;
    this.selection = selection;
    this.edit = edit;
    this.labels = new Labels(map);
    this.group = L.layerGroup().addTo(map);
    this.grips = L.layerGroup().addTo(map);
    this.canvas = L.canvas({ tolerance: 6 });
    // A long outline has handles only where it is in view.
    map.on("zoomend", () => this.showSelection());
    map.on("moveend", () => this.#hasManyCorners() && this.showSelection());
  }

  /** @param {Thing[]} things */
  show(things) {
    this.#keepingFocus(() => {
      this.#things = things;
      this.#troubles = new Map();
      this.#drawn.clear();
      this.group.clearLayers();
      this.labels.clear();
      for (const thing of things) this.#draw(thing);
      this.#showSelection();
      this.labels.hideCrowded();
    });
  }

  showSelection() {
    this.#keepingFocus(() => this.#showSelection());
  }

  /** Marks the things that some problems are about. @param {Map<string, string>} troubles "warned" or "refused", by id. */
  showTroubles(troubles) {
    this.#troubles = troubles;
    this.#restyle();
  }

  /** @param {Thing} thing */
  focus(thing) {
    this.#handleWithId(idOf(thing))?.focus({ preventScroll: true });
  }

  /** @param {string} id @returns {HTMLElement | null} */
  #handleWithId(id) {
    return this.map.getContainer().querySelector(`[data-id="${CSS.escape(id)}"]`);
  }

  /** @param {() => void} redraw */
  #keepingFocus(redraw) {
    const id = /** @type {HTMLElement} */ (document.activeElement)?.dataset.id;
    redraw();
    if (id) (this.#handleWithId(id) ?? this.map.getContainer()).focus({ preventScroll: true });
  }

  #hasManyCorners() {
    const chosen = this.selection.things;
    return chosen.length === 1 && placesOf(chosen[0]).length > MOST_CORNER_HANDLES;
  }

  /** @param {Thing} thing @param {L.PathOptions} options @returns {L.Path | undefined} */
  #shapeOf(thing, options) {
    const style = { ...STYLES[thing.kind], ...options, className: `thing-${thing.kind}` };
    if (thing.radius) return L.circle(thing.place, { ...style, radius: thing.radius });
    if (thing.place) return undefined;
    const outlines = thing.runs.map((run) => run.places);
    return thing.kind === "line" ? L.polyline(outlines, style) : L.polygon(outlines, style);
  }

  /** @param {Thing} thing */
  #draw(thing) {
    if (!placesOf(thing).length) return;
    const isCrowded = this.#things.length > MOST_ELEMENTS;
    const options = { bubblingMouseEvents: false, ...(isCrowded ? { renderer: this.canvas } : {}) };
    const select = (/** @type {L.LeafletMouseEvent} */ event) => this.selection.click(thing, event.originalEvent);
    const shape = this.#shapeOf(thing, options)?.on("click", select).addTo(this.group);
    const dot = { ...options, radius: 4, color: "#fff", weight: 1, fillOpacity: 1 };
    const spot =
      isCrowded && isTarget(thing)
        ? L.circleMarker(anchorOf(thing), dot).on("click", select).addTo(this.group)
        : this.#mainHandle(thing, this.group, shape);
    this.labels.add(spot, thing.name, { offset: [4, 0] });
    this.#drawn.set(idOf(thing), { shape, spot });
  }

  /** @param {Thing} thing @param {L.LayerGroup} group @param {L.Path | undefined} shape */
  #mainHandle(thing, group, shape) {
    const anchor = anchorOf(thing);
    const isStation = !isTarget(thing) && !(thing.kind in STYLES);
    return handle(this.map, group, anchor, {
      id: idOf(thing),
      title: thing.name,
      className: isStation ? "station" : thing.kind,
      isFixed: !thing.path,
      onClick: (event) => this.selection.click(thing, { ctrlKey: event.ctrlKey || event.metaKey || event.shiftKey }),
      onMove: (place) => {
        if (shape instanceof L.Circle) shape.setLatLng(place);
        if (shape instanceof L.Polyline) {
          shape.setLatLngs(thing.runs.map((run) => run.places.map((corner) => shifted(corner, anchor, place))));
        }
      },
      onDrop: (place) => {
        const moved = this.selection.has(thing) ? this.selection.things.filter((each) => each.path) : [thing];
        this.edit(moved.flatMap((each) => moves(each, anchor, place)));
      },
    });
  }

  #restyle() {
    for (const thing of this.#things) {
      const { shape, spot } = this.#drawn.get(idOf(thing)) ?? {};
      const isSelected = this.selection.has(thing);
      const trouble = this.#troubles.get(thing.id);
      shape?.setStyle({ color: isSelected ? SELECTED : STYLES[thing.kind].color });
      if (spot instanceof L.Marker) {
        const shown = spot.getElement();
        shown.classList.toggle("selected", isSelected);
        for (const each of ["warned", "refused"]) shown.classList.toggle(each, each === trouble);
        shown.tabIndex = isSelected ? 0 : -1;
      } else if (spot) {
        const usual = { warned: COLOURS.dwell, refused: COLOURS.gap }[trouble] ?? COLOURS.ink;
        spot.setStyle({ fillColor: isSelected ? SELECTED : usual });
      }
    }
  }

  #showSelection() {
    this.grips.clearLayers();
    this.#restyle();
    const [thing, ...others] = this.selection.things;
    const drawn = thing && this.#drawn.get(idOf(thing));
    if (!drawn || !thing.path) return;
    if (!(drawn.spot instanceof L.Marker)) this.#mainHandle(thing, this.grips, drawn.shape).getElement().tabIndex = 0;
    if (others.length) return;
    if (drawn.shape instanceof L.Circle) this.#radiusHandle(thing, drawn.shape);
    if (drawn.shape instanceof L.Polyline) this.#cornerHandles(thing, drawn.shape);
  }

  /** @param {Thing} thing @param {L.Circle} circle */
  #radiusHandle(thing, circle) {
    const radiusTo = (/** @type {Place} */ place) => Math.max(Math.round(this.map.distance(thing.place, place)), 1);
    const rim = handle(this.map, this.grips, [thing.place[0], circle.getBounds().getEast()], {
      id: `${idOf(thing)}/radius`,
      title: "Radius",
      className: "corner",
      onMove: (place) => circle.setRadius(radiusTo(place)),
      onDrop: (place) => this.edit([{ do: "set", thing: thing.id, path: ["radius"], value: radiusTo(place) }]),
    });
    rim.getElement().tabIndex = 0;
  }

  /** @param {Thing} thing @param {L.Polyline} shape */
  #cornerHandles(thing, shape) {
    const corners = thing.runs.flatMap((run) => run.places.map((place, index) => ({ run, place, index })));
    const view = this.map.getBounds();
    const shown = corners.length > MOST_CORNER_HANDLES ? corners.filter(({ place }) => view.contains(place)) : corners;
    if (shown.length > MOST_CORNER_HANDLES) return;
    /** @param {Run} run @param {number} index @param {number} replaced @param {Place} place */
    const preview = (run, index, replaced, place) => {
      const changed = [...run.places.slice(0, index), place, ...run.places.slice(index + replaced)];
      shape.setLatLngs(thing.runs.map((each) => (each === run ? changed : each.places)));
    };
    for (const { run, place, index } of shown) {
      const id = run.corners[index];
      const corner = handle(this.map, this.grips, place, {
        id,
        title: `Corner ${index + 1}`,
        className: "corner",
        onMove: (to) => preview(run, index, 1, to),
        onDrop: (to) => this.edit([{ do: "move", thing: id, place: to }]),
        onDelete: () => this.edit([{ do: "remove", thing: id }]),
      });
      corner.setZIndexOffset(200).getElement().tabIndex = 0;
      const next = run.places[index + 1] ?? (run.is_closed ? run.places[0] : undefined);
      if (!next || this.map.project(place).distanceTo(this.map.project(next)) < LEAST_EDGE_PIXELS) continue;
      const insert = (/** @type {Place} */ to) => this.edit([{ do: "insert_corner", thing: id, place: to }]);
      const midpoint = handle(this.map, this.grips, midway(place, next), {
        id: `${id}/after`,
        title: `Add a corner after corner ${index + 1}`,
        className: "midpoint",
        onMove: (to) => preview(run, index + 1, 0, to),
        onDrop: insert,
        onClick: () => insert(midway(place, next)),
      });
      midpoint.setZIndexOffset(-200).getElement().tabIndex = 0;
    }
  }
}
