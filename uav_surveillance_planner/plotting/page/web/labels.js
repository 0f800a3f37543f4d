// Names on the map. Leaflet would take a plain string as HTML, so each is an element.
import { element } from "./dom.js";
import { MOST_ELEMENTS } from "./maps.js";

// More than these would make a pan stutter, so they are hidden until it ends.
const MOST_WHILE_DRAGGING = 100;

/** @param {DOMRect} a @param {DOMRect} b */
function overlaps(a, b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

export class Labels {
  /** @type {L.Layer[]} */
  #labelled = [];

  /** @param {L.Map} map */
  constructor(map) {
    map.on("zoomend", () => requestAnimationFrame(() => this.hideCrowded()));
  }

  /**
   * Labels a layer. A click on the label is a click on the layer. Past a number of them, they show only on hover.
   * @param {L.Layer} layer
   * @param {string} text
   * @param {L.TooltipOptions} [options]
   */
  add(layer, text, options = {}) {
    const permanent = this.#labelled.length < MOST_ELEMENTS;
    const usual = { permanent, interactive: permanent, bubblingMouseEvents: false, className: "label" };
    layer.bindTooltip(element("span", text), { direction: "right", ...usual, ...options });
    if (permanent) this.#labelled.push(layer);
  }

  clear() {
    this.#labelled = [];
  }

  /** Hides each label that lies on an earlier one. */
  hideCrowded() {
    const tags = this.#labelled.flatMap((layer) => {
      const tag = layer.getTooltip()?.getElement();
      return tag ? [tag] : [];
    });
    tags[0]?.parentElement?.classList.toggle("many-labels", tags.length > MOST_WHILE_DRAGGING);
    const boxes = tags.map((tag) => tag.getBoundingClientRect());
    /** @type {DOMRect[]} */
    const shown = [];
    for (const [index, box] of boxes.entries()) {
      const isCrowded = shown.some((other) => overlaps(box, other));
      tags[index].classList.toggle("crowded", isCrowded);
      if (!isCrowded) shown.push(box);
    }
  }
}
