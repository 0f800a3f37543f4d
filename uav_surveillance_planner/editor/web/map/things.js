// Draws the mission's own things. Each keeps its layers from one version of the mission to the next.
import { Labels } from "../../../plotting/page/web/labels.js";
import { MOST_ELEMENTS } from "../../../plotting/page/web/maps.js";
import { DrawnThing } from "./drawn_thing.js";
import { Grips } from "./moving/grips.js";
import { Handles } from "./moving/handles.js";
import { shifted } from "./moving/reshapings.js";
import { anchorOf, placesOf } from "./outlines.js";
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
    const id = press.target instanceof Element ? press.target.getAttribute("data-body") : null;
    const drawn = this.#drawn.get(id ?? "");
    if (!drawn?.bounds) return undefined;
    const view = this.map.getBounds();
    if (this.selection.has(drawn.thing)) {
      const isFilled = drawn.shapes.at(-1)?.options.fill;
      return isFilled && drawn.bounds.contains(view) ? undefined : drawn.thing.id;
    }
    // A finger pans from wherever it lands, and so does a mouse on a shape that reaches out of sight.
    return press.pointerType === "mouse" && view.contains(drawn.bounds) ? drawn.thing.id : undefined;
  }

  #redraw() {
    const held = new Map(this.#held?.things.map((thing) => [thing.id, thing]));
    const things = new Map(this.#things.map((thing) => [thing.id, held.get(thing.id) ?? thing]));
    const firstSelected = this.selection.things[0]?.id;
    /** @param {Thing} thing */
    const canvasFor = (thing) => {
      const isOneOfMany = things.size > MOST_ELEMENTS && (isTarget(thing) || thing.kind === "zone");
      return isOneOfMany && thing.id !== firstSelected ? this.canvas : undefined;
    };
    let hasOtherLayers = false;
    for (const [id, drawn] of this.#drawn) {
      const thing = things.get(id);
      if (thing && drawn.canShow(thing, canvasFor(thing))) continue;
      drawn.remove();
      this.#drawn.delete(id);
      hasOtherLayers = true;
    }
    let hasOtherNames = false;
    for (const [id, thing] of things) {
      if (!this.#drawn.has(id)) {
        const onClick = (/** @type {MouseEvent} */ event) => this.#click(thing, event);
        this.#drawn.set(id, new DrawnThing(thing, this.handles, canvasFor(thing), onClick));
        hasOtherLayers = true;
      }
      if (this.#drawn.get(id)?.thing.name !== thing.name) hasOtherNames = true;
      this.#update(thing);
    }
    if (hasOtherLayers) this.#stackBySize();
    if (hasOtherLayers || hasOtherNames) this.#relabel();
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
    this.#drawn.get(thing.id)?.update(thing, { isSelected, trouble: this.#troubles.get(thing.id) }, behaviour);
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

  #relabel() {
    this.labels.clear();
    for (const { id, name } of this.#things) {
      const pin = this.#drawn.get(id)?.pin;
      if (pin) this.labels.add(pin.unbindTooltip(), name, { offset: [5, 0] });
    }
    this.labels.hideCrowded();
  }

  #showGrips() {
    const [thing, ...others] = this.selection.things;
    this.grips.show(thing && !others.length ? this.#drawn.get(thing.id) : undefined);
  }
}
