// One field of a form. It sends what is entered, and holds on to what is half typed, on its way, or refused.
import { button, element } from "../../../plotting/page/web/dom.js";
import { addControl } from "./controls.js";

/** Returns the id of a field's key in each of its things. @param {FormInput} input */
export function idsOf(input) {
  const paths = input.keys.length ? input.keys.map((key) => [...input.path, key]) : [input.path];
  return input.things.flatMap((thing) => paths.map((path) => [...(thing ? [thing] : []), ...path].join("/")));
}

/** Returns what tells a field from every other, for as long as it is about the same things. @param {FormInput} input */
export function nameOf(input) {
  return `${input.kind} ${input.things} ${input.path.join("/")}`;
}

export class Field {
  // What the control held when it was last filled or sent. Any difference from this is half typed.
  /** @type {string[]} */
  #settled = [];
  #sending = 0;
  #input;
  #host;
  #control;

  /** @param {FormInput} input @param {FormHost} host */
  constructor(input, host) {
    this.#input = input;
    this.#host = host;
    this.element = element("div", "", undefined, `field is-${input.kind}`);
    this.element.dataset.keys = (input.keys.length ? input.keys : input.path.slice(-1)).join(" ");
    this.label = element("span", input.label, this.element, "caption");
    this.label.title = input.help;
    // A range needs no word on which end is which.
    if (input.kind === "pair" && input.ends[0] !== "from") element("small", input.ends.join(", "), this.label);
    const box = element("span", "", this.element, "inputs");
    this.#control = addControl(box, input);
    if (input.unit) element("small", input.unit, box, "unit");
    if (input.kind === "stray") this.#addStrayButtons(box);
    if (input.help) element("small", `${input.help}.`, this.element, "help");
    this.problems = element("div", "", this.element, "problems");
    for (const control of this.controls) control.setAttribute("aria-description", input.help);
    this.#listen();
    this.#fill();
  }

  get ids() {
    return idsOf(this.#input);
  }

  get name() {
    return nameOf(this.#input);
  }

  /** @returns {HTMLElement[]} */
  get controls() {
    return [...this.element.querySelectorAll("input, select, textarea")].filter((each) => each instanceof HTMLElement);
  }

  #listen() {
    this.label.onclick = () => (this.#input.kind === "flag" ? this.controls[0].click() : this.controls[0]?.focus());
    if (this.#input.kind === "stray") return;
    if (!this.#control.isTyped) {
      this.element.onchange = () => this.#send();
      return;
    }
    this.element.addEventListener("focusout", (event) => {
      // The two numbers of a pair are sent together.
      const isLeft = !this.controls.some((control) => control === event.relatedTarget);
      if (isLeft && this.#isHalfTyped()) this.#send();
    });
    this.element.onkeydown = (event) => {
      if (!this.controls.some((control) => control === event.target)) return;
      const isSent = event.key === "Enter" && (this.#input.kind !== "lines" || event.ctrlKey || event.metaKey);
      if (isSent && this.#isHalfTyped()) this.#send();
      if (event.key === "Escape" && (this.#isHalfTyped() || this.#host.unread.has(this.name))) {
        event.stopPropagation();
        this.#host.unread.delete(this.name);
        this.#fill();
        this.#host.showUnread();
      }
    };
  }

  #isHalfTyped() {
    return this.#control.isTyped && this.#control.texts.some((text, end) => text !== this.#settled[end]);
  }

  /** @param {Edit} edit @returns {Promise<string | null>} */
  #editEach(edit) {
    const { things, path } = this.#input;
    // These add nothing, so they need no new id.
    return this.#host.tryEdit(things.map((thing) => ({ ...edit, thing, path, id: undefined })));
  }

  /** @param {HTMLElement} box */
  #addStrayButtons(box) {
    const { label } = this.#input;
    button("Rename", box, () => this.#control.texts[0] && this.#send()).ariaLabel = `Rename ${label}`;
    button("Remove", box, () => this.#editEach({ do: "remove" })).ariaLabel = `Remove ${label}`;
  }

  async #send() {
    const input = this.#input;
    const texts = this.#control.texts;
    const isKnown = !this.#sending;
    // An end of a pair that was not touched stays as each thing has it.
    const ends = texts.map((text, end) => (isKnown && text === input.texts[end] ? null : text));
    this.#settled = texts;
    this.#host.unread.delete(this.name);
    this.#sending += 1;
    const refusal = await this.#editEach({ do: input.do, text: input.kind === "pair" ? ends : texts[0] });
    this.#sending -= 1;
    if (refusal !== null && !this.#sending) {
      const earlier = this.#input.texts.join();
      this.#host.unread.set(this.name, { input, texts, earlier, message: refusal });
    }
    this.#host.showUnread();
  }

  #fill() {
    const unread = this.#control.isTyped ? this.#host.unread.get(this.name) : undefined;
    this.#control.show(this.#input, unread?.texts ?? this.#input.texts);
    this.#settled = this.#control.texts;
    if (this.#input.kind === "stray") this.label.textContent = `${this.#input.label}: ${this.#input.texts[0]}`;
  }

  /** Shows the mission's newest value, unless that would take away what the user has entered. @param {FormInput} [input] */
  update(input = this.#input) {
    this.#input = input;
    // The value has changed by other means, such as Undo.
    if (this.#host.unread.get(this.name)?.earlier !== input.texts.join()) this.#host.unread.delete(this.name);
    if (!this.#sending && !this.#isHalfTyped()) this.#fill();
  }
}
