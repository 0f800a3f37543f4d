// The strip of tools over the map. The stations share one button, since a fleet has many.
import { element, find } from "../../../../plotting/page/web/dom.js";
import { iconButton } from "../../shell/icons.js";
import { attachMenu } from "../../shell/menu.js";

/**
 * @typedef {object} Tool
 * @property {string} kind what it draws, and the name of its icon.
 * @property {string} title
 * @property {number} least the fewest places that it needs. A tool that needs one is done with the first.
 * @property {string} [member] the id of the fleet's member whose own station it places.
 */

/** @type {Tool} */
export const SELECT = { kind: "select", title: "Select", least: 0 };
/** @type {Tool[][]} */
const GROUPS = [
  [
    SELECT,
    { kind: "point", title: "Point", least: 1 },
    { kind: "line", title: "Line", least: 2 },
    { kind: "area", title: "Area", least: 3 },
    { kind: "hole", title: "Hole in an area", least: 3 },
  ],
  [
    { kind: "circle", title: "Keep-out circle", least: 1 },
    { kind: "zone", title: "Keep-out area", least: 3 },
    { kind: "boundary", title: "Boundary", least: 3 },
  ],
];
const STATION_TITLES = { launch: "Launch", recovery: "Recovery", start: "Start", base: "Base", radio: "Radio" };

/** Returns a tool for each station that a mission may have. @param {MissionState} mission @returns {Tool[]} */
function stationTools({ values, lists }) {
  // A launch takes the place of a start and a base, so only a mission that has a start is offered those.
  const isOffered = (/** @type {string} */ kind) => {
    if (kind === "start") return Boolean(values.start);
    return kind !== "base" || Boolean(values.base || (values.start && !values.recovery));
  };
  const shared = Object.entries(STATION_TITLES)
    .filter(([kind]) => isOffered(kind))
    .map(([kind, title]) => ({ kind, title, least: 1 }));
  const own = (lists.fleet ?? []).flatMap((member, index) => {
    const name = values.fleet[index]?.name ?? `Aircraft ${index + 1}`;
    return ["launch", "recovery"].map((kind) => ({ kind, title: `${name}'s ${kind}`, least: 1, member }));
  });
  return [...shared, ...own];
}

export class Toolbar {
  /** @type {Map<string, HTMLButtonElement>} */
  #buttons = new Map();

  /** @param {() => MissionState} mission @param {(tool: Tool) => void} choose */
  constructor(mission, choose) {
    const strip = find("#tools");
    for (const group of GROUPS) {
      for (const tool of group) {
        const shown = iconButton(tool.kind, tool.title, strip, () => choose(tool));
        shown.dataset.tool = tool.kind;
        this.#buttons.set(tool.kind, shown);
      }
      element("hr", "", strip);
    }
    this.stations = iconButton("station", "Launch, recovery and radio", strip, () => {});
    attachMenu(this.stations, () =>
      stationTools(mission()).map((tool) => ({ title: tool.title, icon: tool.kind, run: () => choose(tool) })),
    );
    strip.onkeydown = (event) => this.#takeKey(event);
  }

  get #all() {
    return [...this.#buttons.values(), this.stations];
  }

  /** @param {KeyboardEvent} event */
  #takeKey(event) {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    const focused = this.#all.findIndex((each) => each.matches(":focus"));
    this.#all.at((focused + step) % this.#all.length)?.focus();
  }

  /** @param {Tool} tool */
  showChosen(tool) {
    const chosen = this.#buttons.get(tool.kind) ?? this.stations;
    for (const each of this.#all) each.ariaPressed = String(each === chosen);
  }
}
