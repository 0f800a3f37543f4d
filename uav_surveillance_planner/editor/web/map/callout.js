// What is wrong with the selected thing, said beside it on the map.
import { element } from "../../../plotting/page/web/dom.js";
import { anchorOf, placesOf } from "./outlines.js";

const MARGIN_PIXELS = 8;
const PIN_PIXELS = 20;
// The tools stand over this much of the map's top.
const TOOLS_PIXELS = 60;

/** Returns a thing's own problems, and not those of others that the strip folds with them. @param {Thing} thing @param {Problem[]} problems */
function problemsAbout(thing, problems) {
  const isAbout = (/** @type {Problem} */ problem) => problem.things.includes(thing.id);
  return problems.filter(isAbout).map((problem) => problem.alike.find(isAbout) ?? problem);
}

export class Callout {
  /** @type {Place | undefined} */
  #place;

  /** @param {L.Map} map */
  constructor(map) {
    this.map = map;
    this.box = element("div", "", map.getContainer());
    this.box.id = "callout";
    this.box.hidden = true;
    map.on("move resize", () => this.#follow());
  }

  /** @param {Thing[]} selected @param {Problem[]} problems all of the mission's. */
  show(selected, problems) {
    const [thing, ...others] = selected;
    const isAlone = thing && !others.length && placesOf(thing).length;
    const own = isAlone ? problemsAbout(thing, problems) : [];
    const worst = own.find((problem) => problem.severity === "refusal") ?? own[0];
    this.#place = worst && anchorOf(thing);
    this.box.replaceChildren();
    if (worst) {
      this.box.className = worst.severity;
      element("span", worst.message, this.box);
      if (own.length > 1) element("small", `and ${own.length - 1} more`, this.box);
    }
    this.#follow();
  }

  /** Puts it over the thing's pin, or under it where there is no room, and always within the map. */
  #follow() {
    this.box.hidden = !this.#place || !this.map.getBounds().contains(this.#place);
    if (!this.#place) return;
    const pin = this.map.latLngToContainerPoint(this.#place);
    const { offsetWidth: width, offsetHeight: height } = this.box;
    const mostLeft = this.map.getSize().x - width - MARGIN_PIXELS;
    const above = pin.y - PIN_PIXELS - height;
    this.box.style.left = `${Math.max(Math.min(pin.x - width / 2, mostLeft), MARGIN_PIXELS)}px`;
    this.box.style.top = `${above >= TOOLS_PIXELS ? above : pin.y + PIN_PIXELS}px`;
  }
}
