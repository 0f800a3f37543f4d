// The side of the page: the list of things, the form of those that are selected, and the settings.
import { element, find } from "../../../plotting/page/web/dom.js";
import { isTarget } from "../map/selection.js";
import { Field } from "./field.js";
import { Form } from "./form.js";
import { Problems, troublesOf } from "./problems.js";
import { addHelpButton, SelectionForm } from "./selection_form.js";
import { ThingList } from "./thing_list.js";

/** @implements {FormHost} */
export class Panels {
  /** What was typed and refused, by the name of its field. @type {Map<string, UnreadText>} */
  unread = new Map();
  #list;
  #settingsRevision;

  /**
   * @param {import("../mission/server.js").Server} server
   * @param {import("../map/selection.js").Selection} selection
   * @param {(thing: Thing, takesFocus: boolean) => void} goTo brings a thing into view.
   */
  constructor(server, selection, goTo) {
    this.server = server;
    this.selection = selection;
    this.goTo = goTo;
    this.problems = new Problems(this);
    this.selectionForm = new SelectionForm(find("#selection"), this);
    // The form comes under the list, so that a row stays under the pointer when it is clicked.
    find("#things").after(find("#selection"));
    this.settings = new Form(server.mission.settings, this, (edits) => server.edit(edits));
    this.#settingsRevision = server.mission.revision;
    addHelpButton(element("div", "", find("#settings"), "form-head"));
    find("#settings").append(this.settings.element);
    this.#list = new ThingList(find("#things"), (thing, event) => {
      selection.click(thing, event);
      goTo(thing, false);
    });
    find("#select-all").onclick = () => selection.set(server.mission.things.filter(isTarget));
    const several = find("#several", HTMLInputElement);
    several.onchange = () => {
      selection.isAdding = several.checked;
    };
    server.addEventListener("connection", () => server.isConnected && this.selectionForm.refresh());
  }

  /** @param {Edit[]} edits */
  async tryEdit(edits) {
    const refusal = await this.server.tryEdit(edits);
    await this.selectionForm.refresh();
    return refusal;
  }

  /** Shows in each field what it now holds, after some text was taken, refused or discarded. */
  showUnread() {
    const parts = [this.settings, this.selectionForm.form].flatMap((form) => form?.parts() ?? []);
    for (const part of parts) if (part instanceof Field) part.update();
    this.problems.show();
  }

  showMission() {
    const { things, settings, revision } = this.server.mission;
    this.#list.show(things);
    this.#list.showSelection(this.selection.things);
    this.selectionForm.refresh();
    if (revision !== this.#settingsRevision) {
      this.#settingsRevision = revision;
      this.settings.update(settings);
      this.problems.show();
    }
  }

  showSelection() {
    const chosen = this.selection.things;
    this.#list.showSelection(chosen);
    this.selectionForm.refresh();
    if (chosen.length === 1) this.#list.scrollTo(chosen[0]);
    this.problems.show();
  }

  /** @param {Problem[]} problems those of the mission's newest revision. */
  showProblems(problems) {
    this.#list.showTroubles(troublesOf(problems));
    this.problems.take(problems, this.server.mission.revision);
  }
}
