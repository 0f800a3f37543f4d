// Clicks and drags on the things of the map. A drag belongs to the pointer and not to an element, so no redraw ends it.
import { asPlace } from "../outlines.js";

// A press that moves less than this is a click.
const LEAST_DRAG_PIXELS = { mouse: 3, touch: 8 };
// The map pans when a drag comes this near its edge.
const EDGE_PIXELS = 12;

export class Pointer {
  #hasDragged = false;
  /** The handle that took the first click of a double-click. @type {string | undefined} */
  #firstClicked;
  /** Ends the drag that is under way, and changes nothing. @type {(() => void) | undefined} */
  #abandon;

  /** @param {import("../things.js").ThingLayers} layers @param {import("../snapping.js").Snapping} snapping */
  constructor(layers, snapping) {
    this.layers = layers;
    this.map = layers.map;
    this.handles = layers.handles;
    this.snapping = snapping;
    const container = this.map.getContainer();
    // These come before Leaflet's own listeners, which know only of the topmost element.
    container.addEventListener("pointerdown", (event) => this.#press(event), { capture: true });
    container.addEventListener("click", (event) => this.#click(event), { capture: true });
    container.addEventListener("contextmenu", (event) => this.#rightClick(event), { capture: true });
  }

  /** @param {MouseEvent} event */
  #click(event) {
    if (event.target instanceof Element && event.target.closest(".leaflet-control")) return;
    const id = this.handles.idAt(event);
    const isRepeat = event.detail > 1;
    const isDrawing = this.map.getContainer().matches(".drawing");
    if (this.#hasDragged || id || (isRepeat && !isDrawing)) event.stopPropagation();
    if (this.#hasDragged) return;
    if (isRepeat) {
      // The first click may have made the corner that is now under the pointer.
      if (id === this.#firstClicked) this.handles.get(id)?.onDiscard?.();
      this.#firstClicked = undefined;
      return;
    }
    this.#firstClicked = id;
    if (!id) return;
    this.handles.focus(id);
    this.handles.get(id)?.onClick?.(event);
  }

  /** @param {MouseEvent} event */
  #rightClick(event) {
    const discard = this.handles.get(this.handles.idAt(event))?.onDiscard;
    if (!discard) return;
    event.preventDefault();
    // A finger that rests during a drag sends this event too.
    if (this.#abandon && this.#hasDragged) return;
    this.#abandon?.();
    discard();
  }

  /** @param {PointerEvent} event */
  #press(event) {
    // A second finger zooms.
    this.#abandon?.();
    this.#hasDragged = false;
    if (!event.isPrimary || event.button !== 0) return;
    const id = this.handles.idAt(event) ?? this.layers.idOfBodyAt(event);
    const handle = this.handles.get(id);
    if (id && handle?.moveTo) this.#follow(event, id, handle);
  }

  /** Follows a press until it ends. @param {PointerEvent} press @param {string} id @param {HandleOptions} handle */
  #follow(press, id, handle) {
    const { map, layers } = this;
    const least = press.pointerType === "mouse" ? LEAST_DRAG_PIXELS.mouse : LEAST_DRAG_PIXELS.touch;
    const offset = map.latLngToContainerPoint(handle.place).subtract(map.mouseEventToContainerPoint(press));
    const listening = new AbortController();
    const end = (/** @type {boolean} */ isKept) => {
      listening.abort();
      this.#abandon = undefined;
      map.dragging.enable();
      this.snapping.hideMark();
      if (isKept) layers.drop();
      else layers.putBack();
    };
    const move = (/** @type {PointerEvent} */ event) => {
      if (!this.#hasDragged) {
        if (Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) < least) return;
        this.#hasDragged = true;
        handle.onGrab?.();
        this.handles.focus(id);
      }
      this.#panToward(event);
      let place = asPlace(map.containerPointToLatLng(map.mouseEventToContainerPoint(event).add(offset)));
      if (handle.snapsExcept) place = this.snapping.snapped(place, event, handle.snapsExcept);
      if (handle.moveTo) layers.hold(handle.moveTo(place));
    };
    const abandonOnEscape = (/** @type {KeyboardEvent} */ event) => {
      if (event.key !== "Escape") return;
      event.stopPropagation();
      end(false);
    };
    const options = { capture: true, signal: listening.signal };
    document.addEventListener("pointermove", move, options);
    document.addEventListener("pointerup", () => end(true), options);
    document.addEventListener("pointercancel", () => end(false), options);
    document.addEventListener("keydown", abandonOnEscape, options);
    this.#abandon = () => end(false);
    map.dragging.disable();
  }

  /** @param {PointerEvent} event */
  #panToward(event) {
    const { x, y } = this.map.mouseEventToContainerPoint(event);
    const size = this.map.getSize();
    /** @param {number} at @param {number} length */
    const step = (at, length) => EDGE_PIXELS * (Number(at > length - EDGE_PIXELS) - Number(at < EDGE_PIXELS));
    const pan = L.point(step(x, size.x), step(y, size.y));
    if (pan.x || pan.y) this.map.panBy(pan, { animate: false });
  }
}
