// The tools that draw new things: a click or Enter for each place.
import { find } from "../../../plotting/page/web/dom.js";
import { iconButton } from "../shell/icons.js";
import { asPlace } from "./handles.js";

/** Each tool's name, and the fewest places that it needs. One that needs one is done at once. @type {Record<string, [string, number]>} */
const TOOLS = {
  select: ["Select", 0],
  point: ["Point", 1],
  line: ["Line", 2],
  area: ["Area", 3],
  circle: ["Keep-out circle", 1],
  zone: ["Keep-out area", 3],
  boundary: ["Boundary", 3],
  launch: ["Launch", 1],
  radio: ["Radio", 1],
};
// A click this near the last corner, or a ring's first, finishes the drawing.
const FINISH_PIXELS = 10;

export class Tools {
  kind = "select";
  /** @type {Place[]} */
  #places = [];
  /** @type {Record<string, HTMLButtonElement>} */
  #buttons = {};
  #idleHint = "";

  /** @param {L.Map} map @param {(kind: string, places: Place[]) => void} onDrawn */
  constructor(map, onDrawn) {
    this.map = map;
    this.onDrawn = onDrawn;
    this.sketch = L.layerGroup().addTo(map);
    for (const [kind, [title]] of Object.entries(TOOLS)) {
      this.#buttons[kind] = iconButton(kind, title, find("#tools"), () => {
        this.choose(kind);
        if (kind !== "select") map.getContainer().focus({ preventScroll: true });
      });
    }
    find("#finish").onclick = () => this.#finish();
    map.doubleClickZoom.disable();
    map.on("click", (event) => this.#place(asPlace(event.latlng)));
    map.on("mousemove", (event) => this.#places.length && this.#showSketch(asPlace(event.latlng)));
    map.getContainer().addEventListener("keydown", (event) => this.#takeKey(event));
    this.choose("select");
  }

  /** @param {string} kind */
  choose(kind) {
    this.kind = kind;
    this.#places = [];
    for (const [own, shown] of Object.entries(this.#buttons)) shown.ariaPressed = String(own === kind);
    this.map.getContainer().classList.toggle("drawing", kind !== "select");
    this.#showSketch();
  }

  /** Sets what is said while no tool is chosen. @param {string} words */
  setIdleHint(words) {
    this.#idleHint = words;
    this.#showSketch();
  }

  /** @param {KeyboardEvent} event */
  #takeKey(event) {
    if (this.kind === "select" || event.target !== this.map.getContainer()) return;
    if (event.key === "Enter") {
      this.#place(asPlace(this.map.getCenter()));
    } else if (event.key === "Backspace" || event.key === "Delete") {
      this.#places.pop();
      this.#showSketch();
    } else {
      return;
    }
    L.DomEvent.stop(event);
  }

  /** @param {Place} place */
  #place(place) {
    if (this.kind === "select") return;
    const ends = this.kind === "line" ? [this.#places.at(-1)] : [this.#places[0], this.#places.at(-1)];
    const pixel = this.map.project(place);
    if (ends.some((end) => end && this.map.project(end).distanceTo(pixel) < FINISH_PIXELS)) {
      this.#finish();
      return;
    }
    this.#places.push(place);
    if (TOOLS[this.kind][1] === 1) this.#finish();
    else this.#showSketch();
  }

  #finish() {
    if (this.#places.length < TOOLS[this.kind][1]) return;
    this.onDrawn(this.kind, this.#places);
    // Points come many at a time.
    this.choose(this.kind === "point" ? "point" : "select");
  }

  #hint() {
    const [title, least] = TOOLS[this.kind];
    if (!least) return this.#idleHint;
    if (this.kind === "point") return "Click each place, or press Enter for the cross. Escape ends it.";
    if (least === 1) return `${title}: click its place, or press Enter for the cross.`;
    return `${title}: click each corner, or press Enter for the cross. The last one again finishes it.`;
  }

  /** @param {Place} [pointer] */
  #showSketch(pointer) {
    const hint = this.#hint();
    if (find("#hint span").textContent !== hint) find("#hint span").textContent = hint;
    find("#hint").hidden = !hint;
    find("#finish").hidden = this.#places.length < Math.max(TOOLS[this.kind][1], 2);
    this.sketch.clearLayers();
    const style = { color: "#2f8cff", weight: 2, interactive: false };
    const places = pointer ? [...this.#places, pointer] : this.#places;
    if (!places.length) return;
    (this.kind === "line" ? L.polyline(places, style) : L.polygon(places, style)).addTo(this.sketch);
    for (const place of this.#places) L.circleMarker(place, { ...style, radius: 4 }).addTo(this.sketch);
  }
}
