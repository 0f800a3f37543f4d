// The keys of the handle that has the focus.
import { asPlace } from "../outlines.js";

const STEP_PIXELS = 4;
const SHIFT_STEP_PIXELS = 30;
// A run of arrow keys is one edit, which is made after this pause, or before anything else that the user does.
const PAUSE_MILLISECONDS = 350;
const EDGE_PIXELS = 20;
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export class Keyboard {
  /** The handle as it was when the run began, and where it has come to. @type {{handle: HandleOptions, place: Place} | undefined} */
  #run;
  #timer = 0;

  /** @param {import("../things.js").ThingLayers} layers */
  constructor(layers) {
    this.layers = layers;
    this.map = layers.map;
    this.map.getContainer().addEventListener("keydown", (event) => this.#takeKey(event));
    window.addEventListener("keydown", (event) => event.key in ARROWS || this.#endRun(), { capture: true });
    for (const name of ["pointerdown", "blur", "pagehide"]) {
      window.addEventListener(name, () => this.#endRun(), { capture: true });
    }
  }

  /** @param {KeyboardEvent} event */
  #takeKey(event) {
    const id = event.target instanceof HTMLElement ? event.target.dataset.id : undefined;
    const handle = this.layers.handles.get(id);
    if (!handle) return;
    if (event.key in ARROWS) {
      this.#step(handle, L.point(ARROWS[event.key]).multiplyBy(event.shiftKey ? SHIFT_STEP_PIXELS : STEP_PIXELS));
    } else if (event.key === "Enter" || event.key === " ") {
      handle.onClick?.(event);
    } else if (event.key === "Delete" || event.key === "Backspace") {
      handle.onDelete?.();
    } else {
      return;
    }
    L.DomEvent.stop(event);
  }

  /** @param {HandleOptions} focused @param {L.Point} pixels */
  #step(focused, pixels) {
    const { handle, place: from } = this.#run ?? { handle: focused, place: focused.place };
    if (!handle.moveTo) return;
    if (!this.#run) handle.onGrab?.();
    const place = asPlace(this.map.unproject(this.map.project(from).add(pixels)));
    this.#run = { handle, place };
    this.layers.hold(handle.moveTo(place));
    this.map.panInside(place, { padding: [EDGE_PIXELS, EDGE_PIXELS], animate: false });
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#endRun(), PAUSE_MILLISECONDS);
  }

  #endRun() {
    if (!this.#run) return;
    this.#run = undefined;
    this.layers.drop();
  }
}
