// The side of the page: the list of things, the form of those that are selected, and the settings.
import { button, counted, element, find, rove } from "../../../plotting/page/web/dom.js";
import { isTarget } from "../map/selection.js";
import { fieldsOf, MEMBER, SEPARATION, settingFields } from "./fields.js";
import { refill, showForm } from "./forms.js";

/** @param {string} id */
export function showPanel(id) {
  for (const tab of document.querySelectorAll("#tabs button")) {
    const own = /** @type {HTMLElement} */ (tab).dataset.panel;
    tab.ariaPressed = String(own === id);
    find(`#${own}`).hidden = own !== id;
  }
}

/** @param {unknown} entries @returns {any[]} */
function listed(entries) {
  if (Array.isArray(entries)) return entries;
  return entries ? [entries] : [];
}

/** Returns the path and the name of each file that the mission names. @param {Record<string, any>} values @returns {[Path, string][]} */
function filesIn(values) {
  /** @type {[Path, string][]} */
  const files = [];
  for (const key of ["targets", "keep_out", "boundary"]) {
    for (const [index, entry] of listed(values[key]).entries()) {
      const name = typeof entry === "string" ? entry : entry?.file;
      if (name) files.push([Array.isArray(values[key]) ? [key, index] : [key], name]);
    }
  }
  if (values.terrain?.file) files.push([["terrain"], listed(values.terrain.file).join(", ")]);
  return files;
}

export class Panels {
  /** @type {HTMLElement[]} */
  rows = [];
  #openSections = new Set(["Aircraft"]);

  /**
   * @param {import("../mission/server.js").Server} server
   * @param {import("../map/selection.js").Selection} selection
   * @param {Choices} choices
   * @param {(thing: Thing, takesFocus: boolean) => void} goTo brings a thing into view.
   */
  constructor(server, selection, choices, goTo) {
    this.server = server;
    this.selection = selection;
    this.choices = choices;
    this.goTo = goTo;
    this.edit = (/** @type {Edit[]} */ edits) => server.edit(edits);
    find("#tabs").onclick = (/** @type {any} */ event) =>
      event.target.dataset.panel && showPanel(event.target.dataset.panel);
    find("#select-all").onclick = () => selection.set(server.mission.things.filter(isTarget));
    find("#several").onchange = () => {
      selection.isAdding = find("#several").checked;
    };
    showPanel("things-panel");
  }

  showMission() {
    this.#showList();
    this.showSelection();
    refill(find("#settings"), () => this.#fillSettings(find("#settings")));
  }

  #showList() {
    const box = find("#things");
    const focused = this.rows.indexOf(/** @type {HTMLElement} */ (document.activeElement));
    box.replaceChildren();
    this.rows = this.server.mission.things.map((thing) => {
      const row = element("div", thing.name, box);
      row.role = "option";
      element("small", thing.path ? thing.kind : `${thing.kind}, from a file`, row);
      row.onclick = (event) => {
        this.selection.click(thing, event);
        this.goTo(thing, false);
      };
      return row;
    });
    const stop = Math.max(Math.min(focused, this.rows.length - 1), 0);
    rove(this.rows, stop);
    if (focused >= 0) this.rows[stop]?.focus();
  }

  showSelection() {
    const { things } = this.server.mission;
    for (const [index, row] of this.rows.entries()) row.ariaSelected = String(this.selection.has(things[index]));
    refill(find("#selection"), () => this.#fillSelection(find("#selection")));
  }

  /** @param {HTMLElement} box */
  #fillSelection(box) {
    const chosen = this.selection.things;
    if (!chosen.length) return;
    const { values } = this.server.mission;
    element("h2", chosen.length === 1 ? chosen[0].name : counted(chosen.length, "thing"), box);
    element("ul", "", box, "problems");
    const fromFiles = chosen.filter((thing) => !thing.path);
    if (fromFiles.some(isTarget)) {
      element("p", "Targets that come from a file can be edited once they are copied into the mission.", box);
      button("Copy them into the mission", box, () => this.server.act("spell_out"));
    } else if (fromFiles.length) {
      element("p", "This comes from a file, which can be removed under Aircraft and site.", box);
    } else {
      const aircraft = listed(values.fleet).map((member) => String(member?.name));
      const owners = chosen.map((thing) => thing.path);
      showForm(box, fieldsOf(chosen, aircraft), owners, values, this.edit);
      const commands = element("p", "", box);
      button("Move with the keys", commands, () => this.goTo(chosen[0], true));
      commands.append(" ");
      button("Delete", commands, () => this.edit(this.selection.removals()));
    }
  }

  /** @param {HTMLElement} box @param {string} title */
  #section(box, title) {
    const details = element("details", "", box);
    details.open = this.#openSections.has(title);
    details.ontoggle = () => (details.open ? this.#openSections.add(title) : this.#openSections.delete(title));
    element("summary", title, details).dataset.field = title;
    return details;
  }

  /** @param {HTMLElement} box */
  #fillSettings(box) {
    const { values } = this.server.mission;
    let section;
    for (const [title, fields] of Object.entries(settingFields(values, this.choices))) {
      section = this.#section(box, title);
      showForm(section, fields, [[]], values, this.edit);
    }
    for (const [path, name] of filesIn(values)) {
      const remove = button("Remove", element("p", `${name} `, section), () => this.edit([{ do: "remove", path }]));
      remove.ariaLabel = `Remove ${name} from the mission`;
    }
    this.#fillFleet(this.#section(box, "Fleet"), values);
  }

  /** @param {HTMLElement} section @param {Record<string, any>} values */
  #fillFleet(section, values) {
    const fleet = listed(values.fleet);
    if (fleet.length) showForm(section, SEPARATION, [[]], values, this.edit);
    for (const index of fleet.keys()) {
      const member = element("fieldset", "", section);
      showForm(member, MEMBER, [["fleet", index]], values, this.edit);
      button("Remove this aircraft", member, () => this.edit([{ do: "remove", path: ["fleet", index] }]));
    }
    button("Add an aircraft", section, () => this.edit([{ do: "add_aircraft" }])).dataset.field = "add aircraft";
  }
}
