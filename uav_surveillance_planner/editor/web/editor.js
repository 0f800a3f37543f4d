// Joins the parts of the editor: the map and its tools, the panels, and what the server says.
import { find } from "../../plotting/page/web/dom.js";
import { placesIn } from "../../plotting/page/web/layers.js";
import { makeMap, showAll } from "../../plotting/page/web/maps.js";
import { PlanView } from "../../plotting/page/web/plan_view.js";
import { acceptFiles } from "./files/uploads.js";
import { Panels } from "./forms/panels.js";
import { troublesOf } from "./forms/problems.js";
import { Backgrounds } from "./map/backgrounds.js";
import { dressControls } from "./map/controls.js";
import { isTarget, Selection } from "./map/selection.js";
import { placesOf, ThingLayers } from "./map/things.js";
import { Tools } from "./map/tools.js";
import { newId } from "./mission/identities.js";
import { offerDownloads } from "./results/downloads.js";
import { showPanel, turnToPanel } from "./shell/side.js";

const FIRST_HINT = "Add a file of targets, or find your site with Background or Go to, and then draw on it.";
// Farther out than this, a click is kilometres wide.
const LEAST_DRAWING_ZOOM = 9;

export class Editor {
  selection = new Selection();
  /** @type {Content | null} */
  #review = null;
  #problemsShown = "";
  #isViewUntouched = true;

  /** @param {import("./mission/server.js").Server} server which has the mission. @param {Choices} choices */
  constructor(server, choices) {
    this.server = server;
    this.isOnEarth = server.mission.isOnEarth;
    this.map = makeMap(this.isOnEarth, () => this.#everything());
    this.map.setView([20, 0], this.isOnEarth ? 2 : -3);
    dressControls();
    this.view = new PlanView(this.map, find("#plan"), find("#clock"));
    this.things = new ThingLayers(this.map, this.selection, (edits) => this.#editFromMap(edits));
    this.panels = new Panels(server, this.selection, (thing, takesFocus) => this.#goTo(thing, takesFocus));
    this.map.on("click", () => this.tools.kind === "select" && this.selection.set([]));
    this.tools = new Tools(this.map, (kind, places) => this.#add(kind, places));
    this.selection.addEventListener("change", () => this.#showSelection());
    server.addEventListener("mission", () => this.#showMission());
    server.addEventListener("plan", () => this.#showPlan());
    server.addEventListener("status", () => this.#showProblems());
    find("#download").onclick = () => offerDownloads(server.status.figures.routes);
    find("#reviewing button").onclick = () => this.#showReview(null);
    find("#go-to").onchange = () => this.#goToTyped(find("#go-to").value);
    find("#finding").hidden = !this.isOnEarth;
    for (const name of ["pointerdown", "keydown", "wheel"]) {
      document.addEventListener(name, () => this.#touchView(), { capture: true });
    }
    showAll(this.map, this.#everything());
    this.#showMission();
    const backgrounds = this.isOnEarth ? new Backgrounds(this.map, choices.backgrounds, server) : undefined;
    acceptFiles({
      server,
      onAdded: () => {
        showAll(this.map, server.mission.things.flatMap(placesOf));
        this.#isViewUntouched = true;
      },
      onBackground: async (name) => backgrounds?.showFile(name),
      onReview: (content) => this.#showReview(content),
    });
  }

  #touchView() {
    this.#isViewUntouched = false;
  }

  #everything() {
    if (this.#review) return placesIn(this.#review);
    const { mission, content } = this.server;
    return [...mission.things.flatMap(placesOf), ...(content ? placesIn(content) : [])];
  }

  /** @param {Edit[]} edits */
  async #editFromMap(edits) {
    // What was dragged goes back if the edit is refused.
    if (!(await this.server.edit(edits))) this.#showMission();
  }

  /** @param {string} kind @param {Place[]} places */
  #add(kind, places) {
    if (this.isOnEarth && this.map.getZoom() < LEAST_DRAWING_ZOOM) {
      this.map.setView(places[0], Math.min(this.map.getZoom() + 4, 14));
      this.server.fail("That was too far out to place anything, so the map has zoomed in. Try again.");
      return;
    }
    const id = newId();
    this.server.edit([{ do: "add", id, kind, places }]);
    // A station and the boundary are known by their kinds.
    this.selection.set(this.server.mission.things.filter((thing) => thing.id === id || thing.id === kind));
  }

  /** @param {Thing} thing @param {boolean} takesFocus */
  #goTo(thing, takesFocus) {
    const bounds = L.latLngBounds(placesOf(thing));
    if (bounds.isValid() && !this.map.getBounds().intersects(bounds)) this.map.panTo(bounds.getCenter());
    if (takesFocus) this.things.focus(thing);
  }

  /** @param {string} text */
  #goToTyped(text) {
    const [lat, lon, ...more] = text
      .trim()
      .split(/[\s,;]+/)
      .map(Number);
    if (Math.abs(lat) <= 85 && Math.abs(lon) <= 180 && !more.length)
      this.map.setView([lat, lon], 14, { animate: false });
    else if (text.trim()) this.server.fail("Give a latitude and a longitude in degrees, such as 47.39, 8.54.");
  }

  #showMission() {
    const { things, isOnEarth } = this.server.mission;
    // A map cannot change its projection.
    if (isOnEarth !== this.isOnEarth) location.reload();
    this.selection.follow(things);
    this.things.show(this.#review ? [] : things);
    this.panels.showMission();
    this.tools.setIdleHint(things.some(isTarget) ? "" : FIRST_HINT);
    this.#problemsShown = "";
  }

  /** @returns {Problem[]} */
  #problems() {
    const { status, mission } = this.server;
    return status?.revision === mission.revision ? status.problems : [];
  }

  #showSelection() {
    this.things.showSelection();
    this.panels.showSelection();
    if (this.selection.things.length && !this.#review) turnToPanel("things-panel");
  }

  #showProblems() {
    const problems = this.#problems();
    if (JSON.stringify(problems) === this.#problemsShown) return;
    this.#problemsShown = JSON.stringify(problems);
    this.panels.showProblems(problems);
    this.things.showTroubles(troublesOf(problems));
  }

  #showPlan() {
    if (this.#review) return;
    if (this.server.content) this.view.show(this.server.content, false);
    else this.view.clear();
    // The first plan takes more room than its targets, and its slider takes some from the map.
    if (this.#isViewUntouched) showAll(this.map, this.#everything());
    this.#isViewUntouched = false;
  }

  /** @param {Content | null} content null goes back to the mission. */
  #showReview(content) {
    this.#review = content;
    document.body.classList.toggle("reviewing", Boolean(content));
    find("#reviewing").hidden = !content;
    find("#reviewing b").textContent = content ? `${content.title}, ${content.source}.` : "";
    this.tools.choose("select");
    this.selection.set([]);
    showAll(this.map, this.#everything());
    this.#showMission();
    showPanel(content ? "plan" : "things-panel");
    if (content) this.view.show(content, true);
    else this.#showPlan();
  }
}
