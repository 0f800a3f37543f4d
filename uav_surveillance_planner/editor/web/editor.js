// Joins the parts of the editor: the map and its tools, the panels, and what the server says.
import { counted, find } from "../../plotting/page/web/dom.js";
import { placesIn } from "../../plotting/page/web/layers.js";
import { makeMap } from "../../plotting/page/web/maps.js";
import { PlanView } from "../../plotting/page/web/plan_view.js";
import { acceptFiles } from "./files/uploads.js";
import { Panels } from "./forms/panels.js";
import { troublesOf } from "./forms/problems.js";
import { Backgrounds } from "./map/backgrounds.js";
import { Callout } from "./map/callout.js";
import "./map/drawing/previews.js";
import { Tools } from "./map/drawing/tools.js";
import { Keyboard } from "./map/moving/keyboard.js";
import { Pointer } from "./map/moving/pointer.js";
import { placesOf } from "./map/outlines.js";
import { isTarget, Selection } from "./map/selection.js";
import { Snapping } from "./map/snapping.js";
import { ThingLayers } from "./map/things.js";
import { connectGoTo, connectViewButtons, isFarOut, panToThing, showPlaces } from "./map/view.js";
import { offerDownloads } from "./results/downloads.js";
import { review } from "./reviewing/review.js";
import { showPanel, side, turnToPanel } from "./shell/side.js";

const FIRST_HINT = "Choose a tool, and draw the first target.";
const UNFINISHED = "What you are drawing is not yet in the plan. First finish it, or give it up.";

export class Editor {
  selection = new Selection();
  #problemsShown = "";
  // Until the user does anything, the view follows the room that the map has.
  #isViewUntouched = true;
  #awaitsFirstPlan = true;

  /** @param {import("./mission/server.js").Server} server which has the mission. @param {Choices} choices */
  constructor(server, choices) {
    this.server = server;
    this.isOnEarth = server.mission.isOnEarth;
    this.map = makeMap(this.isOnEarth, () => this.#everything());
    this.map.setView([20, 0], this.isOnEarth ? 2 : -3);
    this.view = new PlanView(this.map, find("#plan"), find("#clock"));
    this.things = new ThingLayers(this.map, this.selection, (edits) => server.edit(edits));
    this.callout = new Callout(this.map);
    this.panels = new Panels(server, this.selection, (thing, takesFocus) => this.#goTo(thing, takesFocus));
    // Before the tools' own listener, since the click that ends a drawing selects what was drawn.
    this.map.on("click", (event) => this.#clickOnNothing(event.originalEvent));
    const snapping = new Snapping(this.map, () => server.mission.things);
    this.tools = new Tools(this.map, server, snapping, (id) => this.#selectDrawn(id));
    this.pointer = new Pointer(this.things, snapping);
    this.keyboard = new Keyboard(this.things);
    this.selection.addEventListener("change", () => this.#showSelection());
    server.addEventListener("mission", () => this.#showMission());
    server.addEventListener("plan", () => this.#showPlan());
    server.addEventListener("status", () => this.#showProblems());
    review.connect(server);
    review.addEventListener("change", () => this.#showReview());
    this.backgrounds = this.isOnEarth ? new Backgrounds(this.map, choices.backgrounds, server) : undefined;
    this.#connectButtons();
    this.#connectView();
    this.#showMission();
    this.#connectFiles();
  }

  /** Takes back the last corner of a drawing, or else the last edit. */
  undo() {
    if (!this.tools.takeBack()) this.server.act("undo");
  }

  /** Saves the mission, with any drawing that can be finished. */
  save() {
    if (this.tools.hasSketch) this.tools.finish();
    this.server.act("save");
  }

  #download() {
    if (this.tools.hasSketch) this.server.fail(UNFINISHED);
    else offerDownloads(this.server);
  }

  deleteSelection() {
    const edits = this.selection.removals();
    if (edits.length) this.server.edit(edits);
  }

  #connectButtons() {
    find("#undo").onclick = () => this.undo();
    find("#save").onclick = () => this.save();
    find("#download").onclick = () => this.#download();
    find("#welcome-file").onclick = () => find("#files").click();
    find("#welcome-place").onclick = () => find("#go-to").focus();
    find("#welcome-map").onclick = () => this.backgrounds?.showWorld();
    find("#edit-chosen").onclick = () => showPanel("things-panel");
    find("#delete-chosen").onclick = () => this.deleteSelection();
  }

  #connectView() {
    // A double-click and Shift have their own meanings here.
    this.map.doubleClickZoom.disable();
    this.map.boxZoom.disable();
    connectViewButtons(this.map, () => this.#everything());
    connectGoTo(this.map, (message) => this.server.fail(message));
    find("#finding").hidden = !this.isOnEarth;
    this.map.on("zoomend background", () => this.#showFirstSteps());
    this.map.on("resize", () => this.#isViewUntouched && showPlaces(this.map, this.#everything()));
    side.addEventListener("toggle", () => {
      this.map.invalidateSize();
      const [selected] = this.selection.things;
      if (selected) panToThing(this.map, selected);
    });
    for (const name of ["pointerdown", "keydown", "wheel"]) {
      document.addEventListener(name, () => this.#touchView(), { capture: true });
    }
    showPlaces(this.map, this.#everything());
  }

  #connectFiles() {
    const { server } = this;
    acceptFiles({
      server,
      onAdded: () => {
        showPlaces(this.map, this.#site());
        this.#isViewUntouched = true;
        this.#awaitsFirstPlan = true;
      },
      onBackground: async (name) => this.backgrounds?.showFile(name),
    });
  }

  #touchView() {
    this.#isViewUntouched = false;
  }

  /** Returns the places of the things. A file's zones may cover a country, so they count only while there is no target. */
  #site() {
    const { things } = this.server.mission;
    const own = things.filter((thing) => thing.kind !== "zone" || !thing.file);
    return (things.some(isTarget) ? own : things).flatMap(placesOf);
  }

  #everything() {
    if (review.content) return placesIn(review.content);
    const { content } = this.server;
    return [...this.#site(), ...(content ? placesIn(content) : [])];
  }

  /** @param {MouseEvent} event */
  #clickOnNothing(event) {
    const isAdding = event.ctrlKey || event.metaKey || event.shiftKey;
    if (!this.tools.isDrawing && !isAdding) this.selection.set([]);
  }

  /** @param {string} id */
  #selectDrawn(id) {
    this.selection.set(this.server.mission.things.filter((thing) => thing.id === id));
    if (!this.tools.isDrawing) this.things.handles.focus(id);
  }

  /** @param {Thing} thing @param {boolean} takesFocus */
  #goTo(thing, takesFocus) {
    const bounds = L.latLngBounds(placesOf(thing));
    if (!bounds.isValid()) return;
    if (!this.map.getBounds().intersects(bounds)) this.map.panTo(bounds.getCenter(), { animate: false });
    if (!takesFocus) return;
    this.tools.stop();
    panToThing(this.map, thing);
    this.things.handles.focus(thing.id);
  }

  #showMission() {
    const { things, isOnEarth } = this.server.mission;
    // A map cannot change its projection.
    if (isOnEarth !== this.isOnEarth) location.reload();
    this.selection.follow(things);
    this.things.show(review.content ? [] : things);
    this.panels.showMission();
    this.#showFirstSteps();
    this.#showSelectionOnMap();
    this.#problemsShown = "";
  }

  /** Says how to begin, for as long as the mission has no target. */
  #showFirstSteps() {
    const { things } = this.server.mission;
    const isBlank = !things.length && isFarOut(this.map) && !this.backgrounds?.isShown;
    find("#welcome").hidden = !isBlank;
    const hint = isFarOut(this.map) ? "Zoom in on your site." : FIRST_HINT;
    this.tools.setIdleHint(isBlank || things.some(isTarget) ? "" : hint);
  }

  /** @returns {Problem[]} */
  #problems() {
    const { status, mission } = this.server;
    return status?.revision === mission.revision ? status.problems : [];
  }

  #showSelection() {
    this.panels.showSelection();
    this.#showSelectionOnMap();
    if (this.selection.things.length && !review.content) turnToPanel("things-panel");
  }

  /** Shows the selection's fault, and the bar that stands in for its form while the side panel is closed. */
  #showSelectionOnMap() {
    const { things } = this.selection;
    this.callout.show(things, this.#problems());
    find("#chosen").hidden = !things.length;
    find("#chosen span").textContent = things.length === 1 ? things[0].name : counted(things.length, "thing");
    find("#delete-chosen").hidden = !things.some((thing) => thing.path);
  }

  #showProblems() {
    const problems = this.#problems();
    if (JSON.stringify(problems) === this.#problemsShown) return;
    this.#problemsShown = JSON.stringify(problems);
    this.panels.showProblems(problems);
    this.things.showTroubles(troublesOf(problems));
    this.#showSelectionOnMap();
  }

  #showPlan() {
    if (review.content) return;
    if (this.server.content) this.view.show(this.server.content, false);
    else this.view.clear();
    // The first plan takes more room than its targets, and its slider takes some from the map.
    if (this.#isViewUntouched && this.#awaitsFirstPlan) showPlaces(this.map, this.#everything());
    this.#awaitsFirstPlan = !this.server.content;
  }

  /** Shows the review in place of the mission, or the mission again once the review is closed. */
  #showReview() {
    const { content } = review;
    document.body.classList.toggle("reviewing", Boolean(content));
    this.tools.stop();
    this.selection.set([]);
    this.#showMission();
    if (content) {
      showPanel("plan");
      this.view.show(content, true);
    } else {
      turnToPanel("things-panel");
      this.#showPlan();
    }
    showPlaces(this.map, this.#everything());
  }
}
