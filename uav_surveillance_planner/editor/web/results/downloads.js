// The dialog that gives the plan's files.
import { button, element } from "../../../plotting/page/web/dom.js";
import { actions, openDialog } from "../dialogs.js";
import { askForElevation } from "../files/terrain.js";
import { ask, post } from "../mission/server.js";
import { review } from "../reviewing/review.js";
import { ExportForm } from "./export_form.js";
import { showExported } from "./exported.js";
import { save, saveEncoded } from "./saving.js";

const OTHER_FILES = { page: "Map page", kml: "KML", geojson: "GeoJSON", table: "Table of visits" };

/** @typedef {import("../mission/server.js").Server} Server */

class DownloadDialog {
  /** @type {Exported | null} */
  #exported = null;
  // The mission that is exported.
  #revision;
  #work = new AbortController();

  /** @param {Server} server @param {ExportOffer} offer */
  constructor(server, offer) {
    this.server = server;
    this.#revision = server.mission.revision;
    this.dialog = openDialog("Download");
    const choices = element("div", "", this.dialog);
    this.form = new ExportForm(choices, offer);
    this.report = element("div", "", this.dialog, "export-report");
    this.report.ariaLive = "polite";
    element("h3", "For maps and spreadsheets", this.dialog);
    const others = element("div", "", this.dialog, "row");
    this.otherReport = element("div", "", this.dialog);
    this.otherReport.ariaLive = "polite";
    for (const [kind, title] of Object.entries(OTHER_FILES)) {
      button(title, others, () => this.#downloadOther(kind)).className = "small";
    }
    const row = actions(this.dialog);
    button("Close", row, () => this.dialog.close());
    this.main = button("", row, () => this.#goOn());
    this.main.className = "main";
    // Files of other choices must not stay on offer.
    choices.oninput = () => this.#reset();
    const onMission = () => this.#withdrawIfOutdated();
    server.addEventListener("mission", onMission);
    const onClose = () => {
      this.#work.abort();
      server.removeEventListener("mission", onMission);
    };
    this.dialog.addEventListener("close", onClose, { once: true });
    this.#reset();
    this.form.autopilot.focus();
  }

  #reset() {
    this.#work.abort();
    this.#exported = null;
    this.report.replaceChildren();
    this.main.textContent = "Prepare the files";
    this.main.ariaDisabled = "false";
  }

  /** Takes back the files, and the choice of flights, of a mission that another tab or program has changed. */
  #withdrawIfOutdated() {
    if (this.server.mission.revision === this.#revision || !this.report.isConnected) return;
    this.#work.abort();
    const dialog = openDialog("Download");
    element("p", "The mission has changed. Look at its new plan, and then download again.", dialog, "problem warning");
    button("Close", actions(dialog), () => dialog.close()).focus();
  }

  #goOn() {
    if (this.#exported) saveEncoded(this.#exported.archive.name, this.#exported.archive.base64);
    else if (this.main.ariaDisabled !== "true") this.#prepare();
  }

  /** @param {Problem} problem @param {Element} parent */
  #showProblem(problem, parent) {
    // Each of a kind may be of another place or time, and the crew needs them all.
    if (problem.alike.length) {
      for (const each of problem.alike) this.#showProblem(each, parent);
      return;
    }
    const item = element("li", problem.message, parent, `problem ${problem.severity}`);
    for (const remedy of problem.remedies) {
      button(remedy.title, item, () => {
        // The mission is planned afresh, so these files are of no more use.
        this.dialog.close();
        this.server.act("remedy", { changes: remedy.changes, revision: this.#revision });
      });
    }
    this.#offerGround(problem, item);
  }

  /** Adds a button for the dialog that gives the ground's height, if a problem asks for that. @param {Problem} problem @param {Element} item */
  #offerGround(problem, item) {
    const needsElevation = problem.code === "elevation_needed";
    if (needsElevation && this.server.mission.values.terrain === "flat") {
      button("Give the ground's height…", item, () => askForElevation(this.server));
    } else if (needsElevation || problem.offers_terrain) {
      button("Get terrain…", item, () => document.dispatchEvent(new Event("ask-for-terrain")));
    }
  }

  async #prepare() {
    this.#reset();
    this.#work = new AbortController();
    this.main.ariaDisabled = "true";
    element("p", "Exporting, and trying each flight on a model of the autopilot…", this.report, "muted");
    element("progress", "", this.report).scrollIntoView({ block: "nearest" });
    try {
      const request = { ...this.form.request(), revision: this.#revision };
      this.#show(await post("export", request, this.#work.signal));
    } catch (error) {
      if (error.name === "AbortError") return;
      this.#reset();
      element("p", error.message, this.report, "problem refusal");
    }
    this.report.scrollIntoView({ block: "start" });
  }

  /** @param {Exported | {refusals: Problem[]}} outcome */
  #show(outcome) {
    this.#reset();
    if ("refusals" in outcome) {
      const list = element("ul", "", this.report, "problems");
      for (const problem of outcome.refusals) this.#showProblem(problem, list);
      return;
    }
    this.#exported = outcome;
    this.main.textContent = "Download all, as a .zip";
    showExported(outcome, this.report, (problem, parent) => this.#showProblem(problem, parent));
  }

  /** @param {string} kind */
  async #downloadOther(kind) {
    this.otherReport.replaceChildren(element("progress"));
    try {
      const { file } = await post("download", { kind, revision: this.#revision });
      save(file.name, file.text);
      this.otherReport.replaceChildren(element("p", `Downloaded ${file.name}.`, undefined, "muted"));
    } catch (error) {
      this.otherReport.replaceChildren(element("p", error.message, undefined, "problem refusal"));
    }
  }
}

/** @param {Server} server */
export async function offerDownloads(server) {
  if (review.content) {
    review.offerDownloads();
    return;
  }
  try {
    await server.settled();
    new DownloadDialog(server, await ask("export"));
  } catch (error) {
    server.fail(error.message);
  }
}
