// Which things are selected. They are known by their ids.

const TARGET_KINDS = ["point", "line", "area"];

/** @param {Thing} thing */
export function isTarget(thing) {
  return TARGET_KINDS.includes(thing.kind);
}

/** Sends the event "change". */
export class Selection extends EventTarget {
  /** @type {Set<string>} */
  #ids = new Set();
  /** @type {Thing[]} */
  #all = [];
  // Where a run that Shift selects begins.
  #anchor = "";
  // For a touch screen, which has no Ctrl key.
  isAdding = false;

  /** Takes a new mission's things. @param {Thing[]} things */
  follow(things) {
    this.#all = things;
  }

  get things() {
    return this.#all.filter((thing) => this.has(thing));
  }

  /** @param {Thing} thing */
  has(thing) {
    return this.#ids.has(thing.id);
  }

  /** @param {Thing[]} things */
  set(things) {
    this.#ids = new Set(things.map((each) => each.id));
    this.dispatchEvent(new Event("change"));
  }

  /** Selects as a click does: Ctrl adds or takes away, and Shift takes a run. @param {Thing} thing @param {{ctrlKey?: boolean, metaKey?: boolean, shiftKey?: boolean}} keys */
  click(thing, keys) {
    const ids = this.#all.map((each) => each.id);
    if (keys.shiftKey && ids.includes(this.#anchor)) {
      const ends = [ids.indexOf(this.#anchor), ids.indexOf(thing.id)];
      this.set(this.#all.slice(Math.min(...ends), Math.max(...ends) + 1));
      return;
    }
    this.#anchor = thing.id;
    if (!(keys.ctrlKey || keys.metaKey || this.isAdding)) this.set([thing]);
    else if (this.has(thing)) this.set(this.things.filter((other) => other.id !== thing.id));
    else this.set([...this.things, thing]);
  }

  /** Returns the edits that delete what is selected. @returns {Edit[]} */
  removals() {
    const typed = this.things.filter((thing) => thing.path);
    return typed.map((thing) => ({ do: "remove", thing: thing.id }));
  }
}
