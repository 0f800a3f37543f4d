// Draws the mission's own things. Each keeps its layers from one version of the mission to the next.
import { Labels } from "../../../plotting/page/web/labels.js";
import { MOST_ELEMENTS } from "../../../plotting/page/web/maps.js";
import { DrawnThing } from "./drawn_thing.js";
import { Grips } from "./moving/grips.js";
import { Handles } from "./moving/handles.js";
import { shifted } from "./moving/reshapings.js";
import { anchorOf, asPlace, placesOf } from "./outlines.js";
import { isTarget } from "./selection.js";

/** @param {L.LatLngBounds | undefined} bounds */
function sizeOf(bounds) {
  return bounds ? (bounds.getNorth() - bounds.getSouth()) * (bounds.getEast() - bounds.getWest()) : 0;
}

export class ThingLayers {
  /** @type {Thing[]} */
  #things = [];
  /** @type {Map<string, DrawnThing>} */
  #drawn = new Map();
  /** @type {Map<string, string>} */
  #troubles = new Map();
  /** What the user is in the middle of moving. It is drawn in place of the mission's own. @type {Reshaping | undefined} */
  #held;
  /** @type {string | undefined} */
  #firstSelected;

  /** @param {L.Map} map @param {import("./selection.js").Selection} selection @param {(edits: Edit[]) => void} edit */
  constructor(map, selection, edit) {
    this.map = map;
    this.selection = selection;
    this.edit = edit;
    this.labels = new Labels(map);
    this.handles = new Handles(map);
    this.grips = new Grips(this.handles, edit);
    // Under the elements, which would otherwise get no clicks.
    map.createPane("crowd").style.zIndex = "395";
    this.canvas = L.canvas({ pane: "crowd", tolerance: 6 });
    map.on("moveend", () => this.#showGrips());
    selection.addEventListener("change", () => this.#redraw());
  }

  /** @param {Thing[]} things */
  show(things) {
    this.#things = things.filter((thing) => placesOf(thing).length);
    this.#redraw();
    this.labels.hideCrowded();
  }

  /** Marks the things that some problems are about. @param {Map<string, string>} troubles "refused", "warned" or "skipped", by id. */
  showTroubles(troubles) {
    this.#troubles = troubles;
    this.#redraw();
  }

  /** Shows a move that is not yet over. @param {Reshaping} reshaping */
  hold(reshaping) {
    this.#held = reshaping;
    this.map.getContainer().classList.add("holding");
    for (const thing of reshaping.things) this.#update(thing);
    this.#showGrips();
    if (reshaping.newCorner) this.handles.focus(reshaping.newCorner);
  }

  /** Makes the move that is held. */
  drop() {
    const edits = this.#held?.edits;
    if (!edits) return;
    this.edit(edits);
    this.putBack();
  }

  /** Lets go of the move that is held, and shows the mission as it is. */
  putBack() {
    this.#held = undefined;
    this.map.getContainer().classList.remove("holding");
    this.#redraw();
  }

  /**
   * Returns the id of the shape that a press would drag by its body. Where the press should pan the map, there is none.
   * @param {PointerEvent} press
   */
  idOfBodyAt(press) {
    const drawn = this.#bodyAt(press);
    if (!drawn?.bounds) return undefined;
    const view = this.map.getBounds();
    if (this.selection.has(drawn.thing)) {
      const isFilled = drawn.shapes.at(-1)?.options.fill;
      return isFilled && drawn.bounds.contains(view) ? undefined : drawn.thing.id;
    }
    // A finger pans from wherever it lands, and so does a mouse on a shape that reaches out of sight.
    return press.pointerType === "mouse" && view.contains(drawn.bounds) ? drawn.thing.id : undefined;
  }

  /** @param {PointerEvent} press */
  #bodyAt(press) {
    if (press.target instanceof SVGElement) return this.#drawn.get(press.target.dataset.body ?? "");
    const first = this.#drawn.get(this.#firstSelected ?? "");
    const place = asPlace(this.map.mouseEventToLatLng(press));
    return press.target instanceof HTMLCanvasElement && first?.canvas && first.surrounds(place) ? first : undefined;
  }

  /** Returns the canvas for a thing that is one of too many to have elements. @param {Thing} thing */
  #canvasFor(thing) {
    const isOneOfMany = this.#things.length > MOST_ELEMENTS && (isTarget(thing) || thing.kind === "zone");
    return isOneOfMany ? this.canvas : undefined;
  }

  /** Removes the layers that show none of some things, and tells whether a label is now wrong. @param {Map<string, Thing>} things */
  #removeOutdated(things) {
    let hasWrongLabel = false;
    for (const [id, drawn] of this.#drawn) {
      const thing = things.get(id);
      const isKept = thing && drawn.canShow(thing, this.#canvasFor(thing));
      if (!isKept || thing.name !== drawn.thing.name) hasWrongLabel = true;
      if (isKept) continue;
      drawn.remove();
      this.#drawn.delete(id);
    }
    return hasWrongLabel;
  }

  #redraw() {
    const held = new Map(this.#held?.things.map((thing) => [thing.id, thing]));
    const things = new Map(this.#things.map((thing) => [thing.id, held.get(thing.id) ?? thing]));
    const hasWrongLabel = this.#removeOutdated(things);
    const added = [...things.values()].filter((thing) => !this.#drawn.has(thing.id));
    for (const thing of added) {
      const onClick = (/** @type {MouseEvent} */ event) => this.#click(thing, event);
      this.#drawn.set(thing.id, new DrawnThing(thing, this.handles, this.#canvasFor(thing), onClick));
    }
    this.#firstSelected = this.selection.things[0]?.id;
    for (const thing of things.values()) this.#update(thing);
    if (added.length) this.#stackBySize();
    // Each label lays the page out again, so those that are right stay.
    if (hasWrongLabel) this.labels.clear();
    for (const { id, name } of hasWrongLabel ? this.#things : added) {
      const pin = this.#drawn.get(id)?.pin;
      if (pin) this.labels.add(pin.unbindTooltip(), name, { offset: [5, 0] });
    }
    this.#showGrips();
  }

  /** @param {Thing} thing */
  #update(thing) {
    const isSelected = this.selection.has(thing);
    /** @type {Partial<HandleOptions>} */
    const behaviour = { onClick: (event) => this.#click(thing, event) };
    if (isSelected) behaviour.onDelete = () => this.edit(this.selection.removals());
    if (thing.path) {
      const moved = () => (isSelected ? this.selection.things.filter((each) => each.path) : [thing]);
      behaviour.onGrab = () => isSelected || this.selection.set([thing]);
      behaviour.moveTo = (place) => shifted(moved(), anchorOf(thing), place);
    }
    const look = {
      isSelected,
      isFirstSelected: thing.id === this.#firstSelected,
      trouble: this.#troubles.get(thing.id),
    };
    this.#drawn.get(thing.id)?.update(thing, look, behaviour);
  }

  /** On a map there is no run of things, so Shift adds one, as Ctrl does. @param {Thing} thing @param {MouseEvent | KeyboardEvent} keys */
  #click(thing, keys) {
    this.selection.click(thing, { ctrlKey: keys.ctrlKey || keys.metaKey || keys.shiftKey });
    this.handles.focus(thing.id);
  }

  /** Puts small shapes over large ones, and lines over both, so that each can be clicked. */
  #stackBySize() {
    const shaped = [...this.#drawn.values()].filter((drawn) => drawn.shapes.length && !drawn.canvas);
    const size = (/** @type {DrawnThing} */ drawn) => (drawn.thing.kind === "line" ? 0 : sizeOf(drawn.bounds));
    for (const drawn of shaped.sort((a, b) => size(b) - size(a))) {
      for (const shape of drawn.shapes) shape.bringToFront();
    }
  }

  #showGrips() {
    const [thing, ...others] = this.selection.things;
    this.grips.show(thing && !others.length ? this.#drawn.get(thing.id) : undefined);
  }
}
