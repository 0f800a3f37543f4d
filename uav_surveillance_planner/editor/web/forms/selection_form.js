// The form of the things that are selected. The server makes it, so it is asked for again with each revision.
import { button, counted, element } from "../../../plotting/page/web/dom.js";
import { isTarget } from "../map/selection.js";
import { post } from "../mission/server.js";
import { iconButton } from "../shell/icons.js";
import { Form } from "./form.js";

/** Adds the button that shows or hides the help under every field. @param {HTMLElement} parent */
export function addHelpButton(parent) {
  const own = button("Explain", parent, () => {
    const isShown = document.body.classList.toggle("explaining");
    for (const each of document.querySelectorAll(".explain")) each.ariaPressed = String(isShown);
  });
  own.className = "explain quiet small";
  own.title = "Show what each field means";
  own.ariaPressed = "false";
}

export class SelectionForm {
  /** @type {Form | undefined} */
  form;
  // The things that it is about, and the revision that was last asked for.
  #things = "";
  #revision = 0;
  // The answer to any earlier request is out of date.
  #lastRequest = 0;
  #newest = Promise.resolve();
  #box;
  #panels;

  /** @param {HTMLElement} box @param {import("./panels.js").Panels} panels */
  constructor(box, panels) {
    this.#box = box;
    this.#panels = panels;
    const { server, selection } = panels;
    const head = element("div", "", box, "form-head");
    this.title = element("h2", "", head);
    addHelpButton(head);
    this.commands = [
      iconButton("move", "Move with the keys", head, () => panels.goTo(selection.things[0], true)),
      iconButton("trash", "Delete", head, () => server.edit(selection.removals())),
    ];
    this.problems = element("div", "", box, "problems");
    this.body = element("div", "", box);
    box.hidden = true;
  }

  /** @param {Thing[]} fromFiles */
  #explainFiles(fromFiles) {
    if (fromFiles.some(isTarget)) {
      element("p", "Targets that come from a file can be edited once they are copied into the mission.", this.body);
      button("Copy them into the mission", this.body, () => this.#panels.server.act("spell_out"));
    } else {
      element("p", "This comes from a file, whose settings are under Aircraft and site.", this.body);
    }
  }

  /** @param {string[]} ids */
  async #fetch(ids) {
    this.#lastRequest += 1;
    const request = this.#lastRequest;
    /** @type {FormSection | null} */
    const section = await post("form", { things: ids }).catch(() => null);
    if (request !== this.#lastRequest) return this.#newest;
    if (!section) {
      // It is asked for again once the server has the things, or answers.
      this.#revision = 0;
      if (!this.form && !this.#panels.server.isConnected) {
        this.body.replaceChildren(element("p", "Its form comes when the server answers.", undefined, "muted"));
      }
    } else if (this.form) {
      this.form.update(section);
    } else {
      this.form = new Form(section, this.#panels, (edits) => this.#panels.server.edit(edits));
      this.body.replaceChildren(this.form.element);
    }
    this.#panels.problems.show();
  }

  /** Follows the selection and the mission. @returns {Promise<void>} settled once the newest form is shown. */
  refresh() {
    const chosen = this.#panels.selection.things;
    const fromFiles = chosen.filter((thing) => !thing.path);
    const ids = chosen.map((thing) => thing.id);
    this.#box.hidden = !chosen.length;
    this.title.textContent = chosen.length === 1 ? chosen[0].name : counted(chosen.length, "thing");
    for (const command of this.commands) command.hidden = fromFiles.length > 0;
    if (ids.join() !== this.#things) {
      this.#things = ids.join();
      this.#revision = 0;
      this.#lastRequest += 1;
      this.#newest = Promise.resolve();
      // A click on the map leaves the focus where it is, and what is half typed there must not be lost.
      const focused = document.activeElement;
      if (focused instanceof HTMLElement && this.body.contains(focused)) focused.blur();
      this.form = undefined;
      this.body.replaceChildren();
      if (fromFiles.length) this.#explainFiles(fromFiles);
    }
    const { revision } = this.#panels.server.mission;
    if (chosen.length && !fromFiles.length && revision !== this.#revision) {
      this.#revision = revision;
      this.#newest = this.#fetch(ids);
    }
    return this.#newest;
  }
}
