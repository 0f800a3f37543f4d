// The controls of each kind of field. Each holds its value as texts: two for a pair, and else one.
import { element } from "../../../plotting/page/web/dom.js";

let lastListNumber = 0;

/** One or two boxes to type in. */
class TextControl {
  isTyped = true;

  /** @param {HTMLElement} box @param {FormInput} input */
  constructor(box, input) {
    this.boxes = input.texts.map((_, end) => {
      const own = input.kind === "lines" ? element("textarea", "", box) : element("input", "", box);
      own.autocomplete = "off";
      own.autocapitalize = "off";
      own.spellcheck = false;
      own.ariaLabel = input.kind === "pair" ? `${input.label}, ${input.ends[end]}` : input.label;
      if (input.kind === "pair") own.title = input.ends[end];
      return own;
    });
    if (input.options.length) {
      const list = element("datalist", "", box);
      lastListNumber += 1;
      list.id = `words-${lastListNumber}`;
      for (const [word] of input.options) element("option", word, list);
      this.boxes[0].setAttribute("list", list.id);
    }
  }

  get texts() {
    return this.boxes.map((box) => box.value);
  }

  /** @param {FormInput} input @param {string[]} texts */
  show(input, texts) {
    for (const [end, box] of this.boxes.entries()) {
      // To set the same text again would move the caret.
      if (box.value !== texts[end]) box.value = texts[end];
      box.placeholder = input.greys[end];
      if (box instanceof HTMLTextAreaElement) box.rows = Math.min(texts[end].split("\n").length + 1, 8);
    }
  }
}

class ChoiceControl {
  isTyped = false;
  #options = "";

  /** @param {HTMLElement} box @param {FormInput} input */
  constructor(box, input) {
    this.select = element("select", "", box);
    this.select.ariaLabel = input.kind === "stray" ? `The key that ${input.label} is meant for` : input.label;
  }

  get texts() {
    return [this.select.value];
  }

  /** @param {FormInput} input @param {string[]} texts */
  show(input, texts) {
    const isStray = input.kind === "stray";
    const grey = isStray ? "It is meant for…" : input.greys[0];
    // The default may also be chosen outright, and the two must not look alike.
    const isListed = input.options.some(([, title]) => title === grey);
    const options = [["", isListed ? `${grey} (default)` : grey], ...input.options];
    if (JSON.stringify(options) !== this.#options) {
      this.#options = JSON.stringify(options);
      this.select.replaceChildren(...options.map(([word, title]) => new Option(title, word)));
    }
    if (!isStray) this.select.value = texts[0];
    this.select.classList.toggle("grey", !this.select.value);
  }
}

/** A box to tick, for a key that is true or false, or that is one word or else nothing. */
class FlagControl {
  isTyped = false;

  /** @param {HTMLElement} box @param {FormInput} input */
  constructor(box, input) {
    this.tick = element("input", "", box);
    this.tick.type = "checkbox";
    this.tick.ariaLabel = input.label;
    this.word = input.options[0]?.[0];
  }

  get texts() {
    if (this.word) return [this.tick.checked ? this.word : ""];
    return [String(this.tick.checked)];
  }

  /** @param {FormInput} input @param {string[]} texts */
  show(input, texts) {
    this.tick.checked = (texts[0] || input.greys[0]) === (this.word ?? "true");
    this.tick.indeterminate = input.is_mixed;
  }
}

/** A box to tick for each of some names. */
class NamesControl {
  isTyped = false;
  /** @type {HTMLInputElement[]} */
  #ticks = [];

  /** @param {HTMLElement} box @param {FormInput} input */
  constructor(box, input) {
    this.group = element("span", "", box, "names");
    this.group.role = "group";
    this.group.ariaLabel = input.label;
    this.grey = element("small");
  }

  get texts() {
    const ticked = this.#ticks.filter((tick) => tick.checked);
    return [ticked.map((tick) => tick.value).join("\n")];
  }

  /** @param {FormInput} input @param {string[]} texts */
  show(input, texts) {
    const names = input.options.map(([name]) => name);
    if (names.join("\n") !== this.#ticks.map((tick) => tick.value).join("\n")) {
      this.group.replaceChildren();
      this.#ticks = names.map((name) => {
        const tick = Object.assign(element("input"), { type: "checkbox", value: name });
        element("label", name, this.group).prepend(tick);
        return tick;
      });
      this.group.append(this.grey);
    }
    for (const tick of this.#ticks) tick.checked = texts[0].split("\n").includes(tick.value);
    this.grey.textContent = texts[0] ? "" : input.greys[0];
  }
}

/** Adds the control of a field to a box. @param {HTMLElement} box @param {FormInput} input */
export function addControl(box, input) {
  if (input.kind === "choice" || input.kind === "stray") return new ChoiceControl(box, input);
  if (input.kind === "flag") return new FlagControl(box, input);
  if (input.kind === "names") return new NamesControl(box, input);
  return new TextControl(box, input);
}
