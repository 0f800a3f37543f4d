// The list of things. A row is made once, and then changed only where its thing is, so a long list stays quick.
import { element, rove } from "../../../plotting/page/web/dom.js";
import { icon } from "../shell/icons.js";
import { arrange } from "./form.js";

const TROUBLE_WORDS = { refused: "refused", warned: "warning", skipped: "skipped" };

/** @param {Element} own @param {string} text */
function setText(own, text) {
  if (own.textContent !== text) own.textContent = text;
}

class Row {
  /** @param {Thing} thing @param {(thing: Thing, event: MouseEvent) => void} onClick */
  constructor(thing, onClick) {
    this.thing = thing;
    this.element = element("div");
    this.element.role = "option";
    this.element.append(icon(thing.kind));
    this.name = element("span", "", this.element, "name");
    this.remark = element("small", "", this.element);
    this.element.onclick = (event) => onClick(this.thing, event);
  }

  /** @param {Trouble | undefined} trouble */
  show(trouble) {
    const { name, kind, path } = this.thing;
    const plain = path ? kind : `${kind}, from a file`;
    setText(this.name, name);
    setText(this.remark, trouble ? TROUBLE_WORDS[trouble] : plain === name ? "" : plain);
    if (this.element.className !== (trouble ?? "")) this.element.className = trouble ?? "";
  }
}

export class ThingList {
  /** @type {Map<string, Row>} */
  #rows = new Map();
  /** @type {Map<string, Trouble>} */
  #troubles = new Map();
  #box;
  #onClick;

  /** @param {HTMLElement} box @param {(thing: Thing, event: MouseEvent) => void} onClick */
  constructor(box, onClick) {
    this.#box = box;
    this.#onClick = onClick;
  }

  /** @param {Thing[]} things */
  show(things) {
    const earlier = this.#rows;
    const focused = [...earlier.values()].findIndex((row) => row.element === document.activeElement);
    this.#rows = new Map();
    for (const thing of things) {
      const kept = earlier.get(thing.id);
      const row = kept?.thing.kind === thing.kind ? kept : new Row(thing, this.#onClick);
      row.thing = thing;
      row.show(this.#troubles.get(thing.id));
      this.#rows.set(thing.id, row);
    }
    const elements = [...this.#rows.values()].map((row) => row.element);
    arrange(this.#box, elements);
    // The focus stays in the list when its row is deleted.
    if (focused >= 0 && !this.#box.contains(document.activeElement)) (elements[focused] ?? elements.at(-1))?.focus();
    const stop = elements.findIndex((each) => each.matches(":focus"));
    rove(elements, Math.max(stop, 0));
  }

  /** @param {Thing[]} chosen */
  showSelection(chosen) {
    const ids = new Set(chosen.map((thing) => thing.id));
    for (const [id, row] of this.#rows) {
      if (row.element.ariaSelected !== String(ids.has(id))) row.element.ariaSelected = String(ids.has(id));
    }
  }

  /** Scrolls the list, and nothing round it, to a thing. @param {Thing} thing */
  scrollTo(thing) {
    const row = this.#rows.get(thing.id)?.element.getBoundingClientRect();
    const box = this.#box.getBoundingClientRect();
    if (row) this.#box.scrollTop += Math.max(row.bottom - box.bottom, 0) + Math.min(row.top - box.top, 0);
  }

  /** @param {Map<string, Trouble>} troubles */
  showTroubles(troubles) {
    this.#troubles = troubles;
    for (const [id, row] of this.#rows) row.show(troubles.get(id));
  }
}
