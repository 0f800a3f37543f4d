// Draws new things: a click or Enter for each place.
import { find } from "../../../../plotting/page/web/dom.js";
import { newId } from "../../mission/identities.js";
import { SELECTED_COLOUR } from "../drawn_thing.js";
import { asPlace, isInside, pixelsBetween } from "../outlines.js";
import { isFarOut } from "../view.js";
import { SELECT, Toolbar } from "./toolbar.js";

const IS_TOUCH = matchMedia("(pointer: coarse)").matches;
// A click this near the last corner, or a ring's first, finishes the drawing.
const FINISH_PIXELS = IS_TOUCH ? 16 : 10;
const SKETCH = { color: SELECTED_COLOUR, weight: 2, interactive: false };

export class Tools {
  #tool = SELECT;
  /** @type {Place[]} */
  #places = [];
  #idleHint = "";
  // Whether the last corner came from Enter, with no pan since.
  #isEnterLast = false;

  /**
   * @param {L.Map} map
   * @param {import("../../mission/server.js").Server} server
   * @param {import("../snapping.js").Snapping} snapping
   * @param {(id: string) => void} onDrawn takes the id of the thing that was drawn or changed.
   */
  constructor(map, server, snapping, onDrawn) {
    this.map = map;
    this.server = server;
    this.snapping = snapping;
    this.onDrawn = onDrawn;
    this.sketch = L.layerGroup().addTo(map);
    this.toolbar = new Toolbar(
      () => server.mission,
      (tool) => this.#choose(tool),
    );
    find("#finish").onclick = () => this.finish();
    find("#take-back").onclick = () => this.takeBack();
    find("#stop-drawing").onclick = () => this.stop();
    map.on("click", (event) => this.#place(asPlace(event.latlng), event.originalEvent));
    map.on("mousemove", (event) => this.#hover(asPlace(event.latlng), event.originalEvent));
    map.on("click movestart", () => {
      this.#isEnterLast = false;
    });
    map.getContainer().addEventListener("keydown", (event) => this.#takeKey(event));
    this.stop();
  }

  get isDrawing() {
    return this.#tool !== SELECT;
  }

  /** Whether some corners are on the map that are not yet in the mission. */
  get hasSketch() {
    return this.#places.length > 0;
  }

  /** Goes back to selecting, and drops any corners. */
  stop() {
    this.#choose(SELECT);
  }

  /** Takes back the last corner, and tells whether there was one. */
  takeBack() {
    const corner = this.#places.pop();
    this.#show();
    return Boolean(corner);
  }

  /** Sets what is said while no tool is chosen. @param {string} words */
  setIdleHint(words) {
    this.#idleHint = words;
    this.#showHint();
  }

  /** @param {import("./toolbar.js").Tool} tool */
  #choose(tool) {
    this.#tool = tool;
    this.#places = [];
    this.toolbar.showChosen(tool);
    this.snapping.hideMark();
    this.map.getContainer().classList.toggle("drawing", this.isDrawing);
    if (this.isDrawing) this.map.getContainer().focus({ preventScroll: true });
    this.#show();
  }

  /** @param {KeyboardEvent} event */
  #takeKey(event) {
    if (!this.isDrawing || event.target !== this.map.getContainer()) return;
    // The cross itself moves whenever the map's size changes, as when a warning comes.
    const isAgain = this.#isEnterLast && this.hasSketch;
    this.#isEnterLast = event.key === "Enter";
    if (event.key === "Enter" && isAgain) this.finish();
    else if (event.key === "Enter") this.#place(asPlace(this.map.getCenter()), event);
    else if (event.key === "Backspace" || event.key === "Delete") this.takeBack();
    else return;
    L.DomEvent.stop(event);
  }

  /** @param {Place} place @param {MouseEvent} event */
  #hover(place, event) {
    if (this.isDrawing) this.#show(this.snapping.snapped(place, event));
  }

  /** @param {Place} pointed @param {MouseEvent | KeyboardEvent} event */
  #place(pointed, event) {
    const { kind, least } = this.#tool;
    if (!this.isDrawing || this.#zoomsIn(pointed)) return;
    const isRepeat = event.detail > 1;
    const place = this.snapping.snapped(pointed, event);
    this.snapping.hideMark();
    if (kind === "point" && this.#isPinned(place)) return;
    const ends = kind === "line" ? [this.#places.at(-1)] : [this.#places[0], this.#places.at(-1)];
    if (ends.some((end) => end && pixelsBetween(this.map, end, place) < FINISH_PIXELS)) {
      this.finish();
    } else if (!isRepeat) {
      this.#places.push(place);
      if (least === 1) this.finish();
      else this.#show();
    }
  }

  /** Zooms in on a place if the map is too far out to draw on, and tells whether it did. @param {Place} place */
  #zoomsIn(place) {
    if (!isFarOut(this.map)) return false;
    this.map.setView(place, this.map.getZoom() + 4, { animate: false });
    this.server.fail("That was too far out to place anything, so the map has zoomed in. Try again.");
    return true;
  }

  /** Tells whether a point target is at this very place. @param {Place} place */
  #isPinned(place) {
    return this.server.mission.things.some((thing) => thing.kind === "point" && thing.place === place);
  }

  /** Puts what is drawn into the mission, if it has corners enough. */
  finish() {
    const tool = this.#tool;
    const places = this.#places;
    if (places.length < tool.least) return;
    const id = tool.kind === "hole" ? this.#addHole(places) : this.#add(tool, places);
    if (!id) return;
    // Points come many at a time.
    this.#choose(tool.kind === "point" ? tool : SELECT);
    this.onDrawn(id);
  }

  /** Returns the new thing's id. @param {import("./toolbar.js").Tool} tool @param {Place[]} places */
  #add({ kind, member }, places) {
    if (member) {
      this.server.edit([{ do: "add_own_station", thing: member, kind, place: places[0] }]);
      return `${member}/${kind}`;
    }
    const id = newId();
    this.server.edit([{ do: "add", id, kind, places }]);
    // A station and the boundary are known by their kinds.
    return this.server.mission.things.some((thing) => thing.id === id) ? id : kind;
  }

  /** Returns the id of the area that gets the hole, if there is one. @param {Place[]} places */
  #addHole(places) {
    const areas = this.server.mission.things.filter((thing) => thing.kind === "area");
    const area = areas.find((each) => places.every((place) => isInside(each, place)));
    if (!area) {
      this.server.fail("All of a hole's corners must be inside one area, and outside its other holes.");
    } else if (!area.path) {
      this.server.fail(`${area.name} comes from a file. Select it, and copy it into the mission first.`);
    } else {
      this.server.edit([{ do: "add_hole", thing: area.id, places }]);
      return area.id;
    }
    return undefined;
  }

  #hint() {
    const { kind, title, least } = this.#tool;
    const click = IS_TOUCH ? "tap" : "click";
    if (!least) return this.#idleHint;
    if (kind === "point") return `${title}: ${click} each place.`;
    if (least === 1) return `${title}: ${click} its place.`;
    if (this.#places.length < least) return `${title}: ${click} each corner.`;
    return `${title}: ${click} the next corner, or the last one again.`;
  }

  #showHint() {
    const hint = this.#hint();
    if (find("#hint-words").textContent !== hint) find("#hint-words").textContent = hint;
    find("#hint").hidden = !hint;
    const shown = {
      "#take-back": this.#places.length > 0,
      "#finish": this.#places.length >= Math.max(this.#tool.least, 2),
      "#stop-drawing": this.isDrawing,
    };
    for (const [selector, isShown] of Object.entries(shown)) {
      if (!isShown && find(selector).matches(":focus")) this.map.getContainer().focus({ preventScroll: true });
      find(selector).hidden = !isShown;
    }
  }

  /** @param {Place} [pointer] where the next corner would be. */
  #show(pointer) {
    this.#showHint();
    this.sketch.clearLayers();
    if (!this.#places.length) return;
    const places = pointer ? [...this.#places, pointer] : this.#places;
    const outline = this.#tool.kind === "line" ? L.polyline(places, SKETCH) : L.polygon(places, SKETCH);
    outline.addTo(this.sketch);
    const corner = { ...SKETCH, radius: 4, fillColor: "#fff", fillOpacity: 1, className: "sketched" };
    for (const place of this.#places) L.circleMarker(place, corner).addTo(this.sketch);
  }
}
