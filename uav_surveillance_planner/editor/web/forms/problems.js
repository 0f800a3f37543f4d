// Shows each refusal and warning in the strip, and on the field or the thing that causes it.
import { button, element, find } from "../../../plotting/page/web/dom.js";
import { pathOf } from "../mission/identities.js";
import { showPanel } from "../shell/side.js";
import { Field, idsOf } from "./field.js";
import { onceButton, unfold } from "./form.js";

/** @type {Trouble[]} */
const MILDEST_FIRST = ["warned", "skipped", "refused"];

/** @param {Problem} problem @returns {Trouble} */
function troubleOf(problem) {
  if (problem.severity === "refusal") return "refused";
  return problem.code === "target_skipped" ? "skipped" : "warned";
}

/** Returns the worst trouble of each thing that has any, by its id. @param {Problem[]} problems */
export function troublesOf(problems) {
  /** @type {Map<string, Trouble>} */
  const troubles = new Map();
  for (const trouble of MILDEST_FIRST) {
    const own = problems.filter((problem) => problem.severity !== "note" && troubleOf(problem) === trouble);
    for (const id of own.flatMap((problem) => problem.things)) troubles.set(id, trouble);
  }
  return troubles;
}

/** Returns the part of the forms for a key, or else the nearest that holds the key. @param {Map<string, Part>} parts @param {string} id */
function nearest(parts, id) {
  const steps = id.split("/");
  while (steps.length && !parts.has(steps.join("/"))) steps.pop();
  return parts.get(steps.join("/"));
}

/** @typedef {Field | import("./form.js").Form} Part */

export class Problems {
  /** @type {Problem[]} */
  #problems = [];
  // The revision that they were found in.
  #revision = 0;
  // What each box shows. One that has not changed is left alone, so that its buttons keep the focus.
  /** @type {Map<HTMLElement, string>} */
  #shown = new Map();
  /** The refusals that have unfolded their fields, which the user may then fold again. @type {Set<string>} */
  #unfolded = new Set();
  #panels;

  /** @param {import("./panels.js").Panels} panels */
  constructor(panels) {
    this.#panels = panels;
  }

  /** @param {Problem[]} problems @param {number} revision */
  take(problems, revision) {
    this.#problems = problems;
    this.#revision = revision;
    this.show();
  }

  /** Returns the parts of some forms, by the ids of their keys. @param {(import("./form.js").Form | undefined)[]} forms */
  #partsOf(...forms) {
    /** @type {Map<string, Part>} */
    const parts = new Map();
    for (const part of forms.flatMap((form) => form?.parts() ?? [])) {
      for (const id of part instanceof Field ? part.ids : [part.id]) parts.set(id, part);
    }
    return parts;
  }

  /** @param {Problem} problem @param {HTMLElement} item @param {Set<string>} [offered] the remedies that have a button already. */
  #addRemedies(problem, item, offered = new Set()) {
    for (const { title, changes } of problem.remedies) {
      if (offered.has(JSON.stringify(changes))) continue;
      offered.add(JSON.stringify(changes));
      onceButton(title, item, () => this.#panels.server.act("remedy", { changes, revision: this.#revision }));
    }
    if (problem.offers_terrain)
      button("Get terrain…", item, () => document.dispatchEvent(new Event("ask-for-terrain")));
  }

  /** Selects some things, and brings a field into sight. @param {string[]} ids @param {string} fieldId */
  async #goToCause(ids, fieldId) {
    const panels = this.#panels;
    const things = panels.server.mission.things.filter((thing) => ids.includes(thing.id));
    const owners = things.filter((thing) => `${fieldId}/`.startsWith(`${thing.id}/`));
    const setting = owners.length ? undefined : nearest(this.#partsOf(panels.settings), fieldId);
    // A fault of several things is shown on the one whose field it is.
    const isShared = fieldId && owners.length && things.length > 1;
    if (things.length) {
      panels.selection.set(isShared ? owners : things);
      panels.goTo(owners[0] ?? things[0], false);
    }
    showPanel(setting ? "settings" : "things-panel");
    await panels.selectionForm.refresh();
    const part = setting ?? nearest(this.#partsOf(panels.selectionForm.form), fieldId);
    if (part) unfold(part.element);
    (part?.element ?? find("#selection")).scrollIntoView({ block: part instanceof Field ? "center" : "start" });
    if (part instanceof Field) part.controls[0]?.focus({ preventScroll: true });
  }

  /** @param {string} name @param {UnreadText} unread @param {HTMLElement} item */
  #addDiscard(name, unread, item) {
    const discard = button("Discard", item, () => {
      this.#panels.unread.delete(name);
      this.#panels.showUnread();
    });
    discard.ariaLabel = `Discard what was typed into ${unread.input.label}`;
  }

  /** @param {UnreadText} unread */
  #unreadWords(unread) {
    return `${unread.message}. Nothing was changed.`;
  }

  #fillStrip() {
    const strip = find("#problems");
    const parts = this.#partsOf(this.#panels.settings);
    for (const [name, unread] of this.#panels.unread) {
      const things = unread.input.things.map((thing) => thing ?? unread.input.path[0]).map(String);
      const owner = this.#panels.server.mission.things.find((thing) => String(things) === thing.id);
      const item = element(
        "li",
        `${owner ? `${owner.name}: ` : ""}${this.#unreadWords(unread)}`,
        strip,
        "problem refusal",
      );
      button("Show", item, () => this.#goToCause(things, idsOf(unread.input)[0]));
      this.#addDiscard(name, unread, item);
    }
    const offered = new Set();
    for (const problem of this.#problems) {
      const item = element("li", problem.message, strip, `problem ${problem.severity}`);
      item.dataset.code = problem.code;
      this.#addRemedies(problem, item, offered);
      if (problem.things.length || nearest(parts, problem.field_id)) {
        button("Show", item, () => this.#goToCause(problem.things, problem.field_id)).className = "quiet";
      }
    }
  }

  /** Returns the problems that stand in each box of the forms. @returns {Map<HTMLElement, Problem[]>} */
  #problemsByBox() {
    const { settings, selectionForm, selection } = this.#panels;
    const settingParts = this.#partsOf(settings);
    const selectionParts = this.#partsOf(selectionForm.form);
    const selected = new Set(selection.things.map((thing) => thing.id));
    /** @type {Map<HTMLElement, Problem[]>} */
    const boxes = new Map();
    const refusals = new Set();
    for (const problem of this.#problems.flatMap((each) => (each.alike.length ? each.alike : [each]))) {
      const parts = [nearest(settingParts, problem.field_id), nearest(selectionParts, problem.field_id)];
      const own = parts.map((part) => part?.problems);
      if (!own[1] && problem.things.some((id) => selected.has(id))) own[1] = selectionForm.problems;
      for (const [form, box] of own.entries()) {
        if (!box) continue;
        boxes.set(box, [...(boxes.get(box) ?? []), problem]);
        if (problem.severity !== "refusal") continue;
        const name = `${form} ${problem.field_id}`;
        if (!this.#unfolded.has(name)) unfold(box);
        refusals.add(name);
      }
    }
    this.#unfolded = refusals;
    return boxes;
  }

  /** @param {HTMLElement} box @param {unknown} content @param {() => void} fill @param {Map<HTMLElement, string>} earlier */
  #refill(box, content, fill, earlier) {
    const text = JSON.stringify(content);
    this.#shown.set(box, text);
    if (text === earlier.get(box)) return;
    box.replaceChildren();
    fill();
  }

  /** @param {HTMLElement} box @param {Problem[]} problems @param {boolean} isBrief */
  #fillBox(box, problems, isBrief) {
    // The strip has all of them.
    for (const problem of problems.slice(0, 3)) {
      const words = isBrief && problems.length === 1 ? problem.brief : problem.message;
      this.#addRemedies(problem, element("p", words, box, `problem ${problem.severity}`));
    }
  }

  #dropUnreadOfGoneThings() {
    const { unread, server } = this.#panels;
    for (const [name, { input }] of unread) {
      if (input.things.some((thing) => thing && !pathOf(server.mission, thing))) unread.delete(name);
    }
  }

  show() {
    const { settings, selectionForm, unread } = this.#panels;
    this.#dropUnreadOfGoneThings();
    const earlier = this.#shown;
    this.#shown = new Map();
    this.#refill(find("#problems"), [this.#problems, [...unread]], () => this.#fillStrip(), earlier);
    const boxes = this.#problemsByBox();
    const parts = [settings, selectionForm.form].flatMap((form) => form?.parts() ?? []);
    for (const part of [...parts, selectionForm]) {
      const problems = boxes.get(part.problems) ?? [];
      const own = part instanceof Field ? unread.get(part.name) : undefined;
      const fill = () => {
        if (own) element("p", this.#unreadWords(own), part.problems, "problem refusal");
        this.#fillBox(part.problems, problems, part instanceof Field);
        // The field that is being used may be the last that is in sight.
        if (part instanceof Field && part.element.matches(":focus-within"))
          part.element.scrollIntoView({ block: "nearest" });
        const isRefused = Boolean(own) || problems.some((problem) => problem.severity === "refusal");
        for (const control of part instanceof Field ? part.controls : [])
          control.ariaInvalid = isRefused ? "true" : null;
      };
      this.#refill(part.problems, [problems, own?.message], fill, earlier);
    }
  }
}
