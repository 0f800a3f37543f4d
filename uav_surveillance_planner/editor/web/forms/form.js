// Draws a form. Its parts are kept and changed in place, so a new revision never takes the focus or a fold away.
import { element } from "../../../plotting/page/web/dom.js";
import { Field, nameOf } from "./field.js";

// Which folds the user has opened or closed. They stay so from one selection to the next.
/** @type {Map<string, boolean>} */
const openFolds = new Map();

/** @param {string} name @param {boolean} isOpen at first. @param {string} className */
function makeFold(name, isOpen, className) {
  const details = element("details", "", undefined, className);
  details.open = openFolds.get(name) ?? isOpen;
  details.ontoggle = () => openFolds.set(name, details.open);
  return { details, summary: element("summary", "", details) };
}

/** Makes some elements a box's children. One that is already in its place is not touched. @param {HTMLElement} box @param {HTMLElement[]} children */
export function arrange(box, children) {
  const kept = new Set(/** @type {Element[]} */ (children));
  for (const child of [...box.children]) if (!kept.has(child)) child.remove();
  let next = box.firstElementChild;
  for (const child of children) {
    if (child === next) next = next.nextElementSibling;
    else box.insertBefore(child, next);
  }
}

/**
 * Adds a button that acts once for a double click, whose second half might land on another that took its place.
 * @param {string} title @param {HTMLElement} parent @param {() => Promise<unknown>} act
 */
export function onceButton(title, parent, act) {
  const own = element("button", title, parent);
  own.type = "button";
  own.onclick = async (event) => {
    if (event.detail > 1 || own.ariaDisabled) return;
    // To disable it would take the focus away.
    own.ariaDisabled = "true";
    await act();
    own.ariaDisabled = null;
  };
  return own;
}

class Command {
  /** @param {FormCommand} command @param {(edits: Edit[]) => Promise<unknown>} edit */
  constructor(command, edit) {
    this.element = element("span", "", undefined, "command");
    const act = async () => (command.event ? document.dispatchEvent(new Event(command.event)) : edit(command.edits));
    onceButton(command.title, this.element, act).className =
      command.edits[0]?.do === "remove" ? "small danger" : "small";
  }
}

/** A heading's fields, with its "More". The outermost has no heading. */
export class Form {
  /** @type {Map<string, Field | Form | Command>} */
  #parts = new Map();
  #host;
  #edit;

  /** @param {FormSection} section @param {FormHost} host @param {(edits: Edit[]) => Promise<unknown>} edit */
  constructor(section, host, edit) {
    this.#host = host;
    this.#edit = edit;
    this.id = section.id;
    const fold = section.title ? makeFold(section.id, section.is_open, "section") : undefined;
    this.element = fold?.details ?? element("div");
    this.title = element("span", "", fold?.summary);
    this.note = element("small", "", fold?.summary);
    this.problems = element("div", "", this.element, "problems");
    this.items = element("div", "", this.element, "items");
    this.more = makeFold(`${section.id} more`, false, "more");
    this.moreItems = element("div", "", this.more.details, "items");
    this.element.append(this.more.details);
    this.commands = element("div", "", this.element);
    this.update(section);
  }

  /** @param {FormItem} item @param {Map<string, Field | Form | Command>} earlier */
  #elementFor(item, earlier) {
    let name = item.kind === "section" ? item.id : JSON.stringify(item);
    if (item.kind !== "section" && item.kind !== "command") name = nameOf(item);
    let part = earlier.get(name);
    if (item.kind === "section") {
      if (part instanceof Form) part.update(item);
      else part = new Form(item, this.#host, this.#edit);
    } else if (item.kind === "command") {
      part ??= new Command(item, this.#edit);
    } else if (part instanceof Field) {
      part.update(item);
    } else {
      part = new Field(item, this.#host);
    }
    this.#parts.set(name, part);
    return part.element;
  }

  /** @param {FormSection} section */
  update(section) {
    const earlier = this.#parts;
    const focused = this.element.contains(document.activeElement) ? document.activeElement : null;
    this.#parts = new Map();
    this.title.textContent = section.title;
    this.note.textContent = section.note;
    // There is nothing to fold away from.
    const [items, more] = section.items.length ? [section.items, section.more] : [section.more, []];
    const elementsFor = (/** @type {FormItem[]} */ own) => own.map((item) => this.#elementFor(item, earlier));
    arrange(this.items, elementsFor(items));
    arrange(this.moreItems, elementsFor(more));
    arrange(this.commands, elementsFor(section.commands));
    const given = more.filter((item) => "texts" in item && item.kind !== "lines" && item.texts.some(Boolean)).length;
    this.more.summary.textContent = given ? `More (${given} set)` : "More";
    this.more.details.hidden = !more.length;
    if (focused) this.#followFocus(focused, earlier);
  }

  /** Opens the section that a button has added, and keeps the focus near a button that has gone. @param {Element} focused @param {Map<string, unknown>} earlier */
  #followFocus(focused, earlier) {
    const added = [...this.#parts].find(([name, part]) => part instanceof Form && !earlier.has(name))?.[1];
    if (added && focused.closest(".command")) {
      unfold(added.element);
      added.element.querySelector("summary")?.focus();
    } else if (!this.element.contains(document.activeElement)) {
      this.element.querySelector("summary")?.focus();
    }
  }

  /** Returns every field and section inside it. @returns {(Field | Form)[]} */
  parts() {
    return [...this.#parts.values()].flatMap((part) => {
      if (part instanceof Form) return [part, ...part.parts()];
      return part instanceof Field ? [part] : [];
    });
  }
}

/** Unfolds all that hides an element. @param {HTMLElement} part */
export function unfold(part) {
  for (let fold = part.closest("details"); fold; fold = fold.parentElement?.closest("details") ?? null)
    fold.open = true;
}
