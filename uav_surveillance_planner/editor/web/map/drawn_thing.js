// One thing on the map: its outline, if it has one, and its pin.
import { COLOURS } from "../../../plotting/page/web/dom.js";
import { anchorOf, isInside } from "./outlines.js";
import { isTarget } from "./selection.js";

export const SELECTED_COLOUR = "#1d7bff";
/** @type {Record<string, L.PathOptions>} */
const STYLES = {
  line: { color: COLOURS.scanned, weight: 3.5 },
  area: { color: COLOURS.scanned, weight: 2, fillOpacity: 0.08 },
  zone: { color: COLOURS.barred, weight: 1.5, fillOpacity: 0.22 },
  boundary: { color: COLOURS.barred, weight: 2.5, dashArray: "10 5 2 5", fill: false },
};
/** @type {Record<string, string>} */
const TROUBLE_COLOURS = { refused: COLOURS.gap, warned: "#f0a818", skipped: "#7c8591" };
// The halo shows a thing's trouble. Unseen, it still makes a thin line easy to take hold of.
const HALO_PIXELS = 14;

/**
 * @typedef {object} Look
 * @property {boolean} isSelected
 * @property {boolean} isFirstSelected on the canvas, only that one has a handle.
 * @property {string | undefined} trouble "refused", "warned" or "skipped".
 */

/** Returns what changes whenever a thing's shape does. @param {Thing} thing */
function shapeKey(thing) {
  return JSON.stringify([thing.place, thing.radius, thing.runs.map((run) => run.places)]);
}

/** Returns the kind of layer that draws a thing. @param {Thing} thing */
function formOf(thing) {
  if (thing.place) return thing.radius ? "circle" : "pin";
  return thing.kind === "line" ? "polyline" : "polygon";
}

export class DrawnThing {
  /** The halo and then the outline, or none for a pin alone. @type {(L.Circle | L.Polyline | L.Polygon)[]} */
  shapes = [];
  /** What its label is bound to: a handle, or a dot on the canvas. @type {L.Marker | L.CircleMarker | undefined} */
  pin;
  #shapeKey = "";
  #lookKey = "";

  /**
   * @param {Thing} thing
   * @param {import("./moving/handles.js").Handles} handles
   * @param {L.Canvas | undefined} canvas where there are too many things for each to have elements.
   * @param {(event: MouseEvent) => void} onClick
   */
  constructor(thing, handles, canvas, onClick) {
    this.thing = thing;
    this.anchor = anchorOf(thing);
    this.handles = handles;
    this.canvas = canvas;
    this.onClick = onClick;
    const options = { bubblingMouseEvents: false, renderer: canvas };
    if (formOf(thing) !== "pin") {
      const halo = { ...options, weight: HALO_PIXELS, opacity: 0, fill: false, className: "halo" };
      const outline = { ...options, ...STYLES[thing.kind], className: `thing-${thing.kind}` };
      this.shapes = (canvas ? [outline] : [halo, outline]).map((style) => this.#add(this.#newShape(style)));
      for (const shape of this.shapes) shape.getElement()?.setAttribute("data-body", thing.id);
    }
    if (canvas) this.pin = this.#add(L.circleMarker(this.anchor, { ...options, radius: 4, weight: 1, fillOpacity: 1 }));
  }

  /** @param {L.PathOptions} style */
  #newShape(style) {
    const form = formOf(this.thing);
    if (form === "circle") return L.circle(this.anchor, { ...style, radius: this.thing.radius ?? 0 });
    const outlines = this.thing.runs.map((run) => run.places);
    return form === "polyline" ? L.polyline(outlines, style) : L.polygon(outlines, style);
  }

  /** @template {L.Layer} Layer @param {Layer} layer */
  #add(layer) {
    return layer.on("click", (event) => this.onClick(event.originalEvent)).addTo(this.handles.map);
  }

  /** Its outline's, if it has one. */
  get bounds() {
    return this.shapes.at(-1)?.getBounds();
  }

  /** Tells whether a place is within its outline. @param {Place} place */
  surrounds(place) {
    const { thing } = this;
    if (thing.place) return this.handles.map.distance(thing.place, place) < (thing.radius ?? 0);
    return thing.kind !== "line" && isInside(thing, place);
  }

  /** Tells whether these layers can show a thing as it now is. @param {Thing} thing @param {L.Canvas | undefined} canvas */
  canShow(thing, canvas) {
    return canvas === this.canvas && thing.kind === this.thing.kind && formOf(thing) === formOf(this.thing);
  }

  /** @param {Thing} thing @param {Look} look @param {Partial<HandleOptions>} behaviour that of its handle. */
  update(thing, look, behaviour) {
    this.thing = thing;
    this.#reshape();
    this.#restyle(look);
    if (this.canvas && !look.isFirstSelected) {
      this.handles.remove(thing.id);
      return;
    }
    const isStation = !isTarget(thing) && !(thing.kind in STYLES);
    const classes = [thing.kind, isStation && "station", look.isSelected && "selected", look.trouble];
    const className = classes.filter(Boolean).join(" ");
    // The list is the way to a thing, so that Tab need not pass them all.
    const usual = { place: this.anchor, title: thing.name, className, isTabStop: look.isSelected };
    const marker = this.handles.set(thing.id, { ...usual, ...behaviour });
    // Only its label's clicks come this way.
    this.pin ??= this.#add(marker);
  }

  #reshape() {
    const { thing } = this;
    const key = shapeKey(thing);
    if (key === this.#shapeKey) return;
    this.#shapeKey = key;
    this.anchor = anchorOf(thing);
    this.pin?.setLatLng(this.anchor);
    for (const shape of this.shapes) {
      if (shape instanceof L.Circle) shape.setLatLng(this.anchor).setRadius(thing.radius ?? 0);
      else shape.setLatLngs(thing.runs.map((run) => run.places));
    }
  }

  /** @param {Look} look */
  #restyle({ isSelected, trouble }) {
    const key = `${isSelected} ${trouble}`;
    if (key === this.#lookKey) return;
    this.#lookKey = key;
    const troubleColour = trouble && TROUBLE_COLOURS[trouble];
    const isSkipped = trouble === "skipped";
    if (this.pin instanceof L.CircleMarker) {
      const fillColor = isSelected ? SELECTED_COLOUR : (troubleColour ?? COLOURS.ink);
      this.pin.setStyle(
        isSkipped && !isSelected ? { color: fillColor, fillColor: "#fff" } : { color: "#fff", fillColor },
      );
    }
    const usual = STYLES[this.thing.kind];
    if (!usual) return;
    const colour = isSkipped ? troubleColour : usual.color;
    const dashArray = isSkipped ? "4 7" : usual.dashArray;
    this.shapes.at(-1)?.setStyle({ color: isSelected ? SELECTED_COLOUR : colour, fillColor: colour, dashArray });
    this.shapes.at(-2)?.setStyle({ color: troubleColour ?? colour, opacity: trouble && !isSkipped ? 0.28 : 0 });
  }

  remove() {
    for (const shape of this.shapes) shape.remove();
    if (this.canvas) this.pin?.remove();
    this.handles.remove(this.thing.id);
  }
}
