// A plan or a review on a map, beside its schedule and over its time slider. The saved page and the editor share it.
import { Aircraft } from "./aircraft.js";
import { COLOURS, element, rove, timeInWords } from "./dom.js";
import { Labels } from "./labels.js";
import { PlanLayers } from "./layers.js";
import { Playback } from "./playback.js";
import { reviewLegend, showComparison, showVerdict } from "./review_view.js";
import { showKey, showList, showSchedule, showSummary } from "./schedule.js";

export class PlanView {
  /** @type {PlanLayers | undefined} */
  #layers;
  /** @type {L.Control | undefined} */
  #legend;
  #unselect = () => {};

  /** @param {L.Map} map @param {HTMLElement} side for the schedule. @param {HTMLElement} clockBox for the slider. */
  constructor(map, side, clockBox) {
    this.map = map;
    this.side = side;
    this.clockBox = clockBox;
    this.labels = new Labels(map);
    this.playback = new Playback(clockBox);
  }

  clear() {
    this.#layers?.remove();
    this.#layers = undefined;
    this.#legend?.remove();
    this.labels.clear();
    this.side.replaceChildren();
    this.clockBox.hidden = true;
  }

  /**
   * @param {Content} content
   * @param {boolean} withMission false where the editor draws the targets, the zones and the warnings itself.
   */
  show(content, withMission) {
    this.clear();
    this.clockBox.hidden = false;
    const layers = new PlanLayers(this.map, content, withMission);
    this.#layers = layers;
    if (content.review) {
      showVerdict(this.side, content.review, content.source);
      this.#legend = reviewLegend(content, content.review).addTo(this.map);
    }
    showList(this.side, "faults", "fault", content.faults, true);
    showList(this.side, "caveats", "caveat", content.caveats, true);
    if (withMission) showList(this.side, "warnings", "warning", content.warnings, false);
    if (content.timeOfDay) {
      element("p", `Time zero is ${timeInWords(content, 0)} on ${content.timeOfDay.day}.`, this.side, "remarks");
    }
    const timetable = element("section", "", this.side);
    timetable.id = "timetable";
    const regions = content.routes.map((route) => route.visits.map((visit) => layers.region(visit)));
    for (const route of content.routes) layers.track(route);
    const fleet = content.routes.map((route, index) => {
      showSummary(this.side, route);
      if (content.review) showComparison(this.side, route, content.review);
      const rows = showSchedule(this.side, route, content);
      this.#showVisits(layers, route, rows, regions[index], withMission);
      return new Aircraft(this.map, layers, route, rows, Boolean(content.relief));
    });
    const reasons = content.skipped.map(({ name, reason }) => `${name}: ${reason}`);
    showList(this.side, "skipped", "skipped target", reasons, reasons.length <= 5);
    if (withMission) this.#showMission(layers, content);
    for (const wait of content.review ? [] : content.routes.flatMap((route) => route.waits)) {
      const circle = layers.polygon(wait.ring, { color: COLOURS.wait, weight: 4, fill: false, className: "wait" });
      this.labels.add(circle, wait.label, { direction: "center", className: "label wait", interactive: false });
    }
    showKey(this.side, content);
    this.playback.show(fleet, timetable, content);
    this.labels.hideCrowded();
  }

  /**
   * @param {PlanLayers} layers @param {RouteContent} route @param {HTMLElement[]} rows
   * @param {L.Polyline<any>[]} regions @param {boolean} withMission
   */
  #showVisits(layers, route, rows, regions, withMission) {
    for (const [index, visit] of route.visits.entries()) {
      const spots = [];
      if (withMission) {
        spots.push(layers.spot(visit.place, visit.failed ? COLOURS.gap : COLOURS.ink, "target"));
        this.labels.add(spots[0], `${index + 1}. ${visit.name}`, visit.failed ? { className: "label missed" } : {});
      }
      this.#link(rows[index], regions[index], spots, visit.time);
    }
  }

  /** @param {PlanLayers} layers @param {Content} content */
  #showMission(layers, content) {
    if (content.base) this.labels.add(layers.spot(content.base, COLOURS.station, "base"), "base");
    for (const { name, place } of content.skipped) this.labels.add(layers.spot(place, "#fff", "skipped"), name);
    for (const { name, place } of content.stations) {
      this.labels.add(layers.spot(place, COLOURS.station, "station"), name);
    }
    for (const { name, rings } of content.plots) {
      const shape = layers.polygon(rings, { color: COLOURS.scanned, weight: 1, fill: false, className: "plot" });
      this.labels.add(shape, name, { direction: "center", className: "label plot" });
    }
    const names = content.zones.map((zone) => zone.name);
    const rows = showList(this.side, "zones", "keep-out zone", names, false);
    rove(rows);
    for (const [index, zone] of content.zones.entries()) {
      const style = { color: COLOURS.barred, weight: 1.5, fillOpacity: 0.25, interactive: true };
      const shape = layers.polygon(zone.ring, { ...style, className: "zone-area" }).bringToBack();
      this.labels.add(shape, zone.name, { direction: "center", className: "label zone" });
      this.#link(rows[index], shape, [], null);
    }
    if (content.boundary) layers.line(content.boundary, { color: COLOURS.barred, weight: 2, dashArray: "10 5 2 5" });
  }

  /**
   * Makes a click on a row or on its shapes choose both.
   * @param {HTMLElement} row @param {L.Polyline<any>} shape @param {L.Layer[]} others @param {number | null} time
   */
  #link(row, shape, others, time) {
    const select = () => {
      this.#unselect();
      const { weight, opacity } = shape.options;
      shape.setStyle({ weight: 3, opacity: 1 });
      row.classList.add("selected");
      this.#unselect = () => {
        shape.setStyle({ weight, opacity });
        row.classList.remove("selected");
      };
      if (time !== null) this.playback.setTime(time);
    };
    row.onclick = () => {
      select();
      const middle = shape.getBounds().getCenter();
      if (!this.map.getBounds().contains(middle)) this.map.panTo(middle);
    };
    for (const layer of [shape, ...others]) {
      layer.on("click", () => {
        select();
        row.closest("details")?.setAttribute("open", "");
        row.scrollIntoView({ block: "nearest" });
      });
    }
  }
}
