// The choices of an export: the autopilot, the ground station, the flight and the options.
import { element } from "../../../plotting/page/web/dom.js";
import { choice } from "../dialogs.js";

/** @type {[string, string][]} */
const AUTOPILOTS = [
  ["ardupilot", "ArduPlane"],
  ["px4", "PX4"],
];
/** @type {[string, string][]} */
const STATIONS = [
  ["qgroundcontrol", "QGroundControl"],
  ["missionplanner", "Mission Planner"],
];

/** Chooses a value, if it is one of the list's. @param {HTMLSelectElement} select @param {string | undefined} value */
function prefer(select, value) {
  if ([...select.options].some((option) => option.value === value)) select.value = value ?? "";
}

/** @param {Element} parent @param {ExportOption} option @param {string | undefined} typed */
function optionInput(parent, option, typed) {
  if (Object.keys(option.titles).length) {
    const select = choice(parent, option.label, Object.entries(option.titles));
    prefer(select, option.usual);
    prefer(select, typed);
    return select;
  }
  const label = option.unit ? `${option.label} (${option.unit})` : option.label;
  const input = element("input", "", element("label", `${label} `, parent, "choice"));
  input.ariaLabel = option.label;
  input.placeholder = option.usual;
  input.autocomplete = "off";
  input.value = typed ?? "";
  return input;
}

export class ExportForm {
  /** @type {Map<ExportOption, HTMLInputElement | HTMLSelectElement>} */
  #inputs = new Map();

  /** @param {Element} parent @param {ExportOffer} offer */
  constructor(parent, offer) {
    this.autopilot = choice(parent, "Autopilot", AUTOPILOTS);
    this.station = choice(parent, "Ground station", STATIONS);
    prefer(this.autopilot, offer.last?.autopilot);
    prefer(this.station, offer.last?.station);
    /** @type {[string, string][]} */
    const flights = offer.flights.map((title) => [title, title]);
    const flightRow = element("div", "", parent);
    this.flight = choice(flightRow, "Flight", [["", `All ${flights.length}`], ...flights]);
    flightRow.hidden = flights.length < 2;
    const more = element("details", "", parent);
    element("summary", "Options", more);
    for (const option of offer.options) {
      this.#inputs.set(option, optionInput(more, option, offer.last?.options?.[option.name]));
    }
    // What was chosen last time still holds, so it must be seen.
    more.open = Object.keys(this.#typed()).length > 0;
    this.autopilot.addEventListener("change", () => this.#fitStation());
    this.#fitStation();
  }

  /** Mission Planner is only for ArduPlane. */
  #fitStation() {
    this.station.disabled = this.autopilot.value === "px4";
    if (this.station.disabled) this.station.value = "qgroundcontrol";
  }

  /** Returns the options that differ from the usual ones. */
  #typed() {
    /** @type {Record<string, string>} */
    const typed = {};
    for (const [option, input] of this.#inputs) {
      const text = input.value.trim();
      if (text && text !== option.usual) typed[option.name] = text;
    }
    return typed;
  }

  request() {
    return {
      autopilot: this.autopilot.value,
      station: this.station.value,
      flight: this.flight.value,
      options: this.#typed(),
    };
  }
}
