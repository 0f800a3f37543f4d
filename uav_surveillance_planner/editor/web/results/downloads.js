// The dialog that gives the plan's files, with what to read before flying.
import { button, element } from "../../../plotting/page/web/dom.js";
import { choice, openDialog } from "../dialogs.js";
import { post } from "../mission/server.js";

const FOR_AUTOPILOTS = {
  qgroundcontrol: "Mission for QGroundControl",
  missionplanner: "Mission for Mission Planner",
  fence: "Fence for Mission Planner",
  parameters: "Parameters",
};
const FOR_PEOPLE = { briefing: "Briefing to print", kml: "KML", page: "Map page" };
const KEPT_MILLISECONDS = 60_000;

/** @param {string} name @param {string} text */
function save(name, text) {
  const link = element("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEPT_MILLISECONDS);
}

/** @param {object} request @param {HTMLElement} report */
async function download(request, report) {
  report.replaceChildren();
  element("progress", "", report);
  try {
    const file = await post("download", request);
    save(file.name, file.text);
    report.replaceChildren();
    element(
      "p",
      `Downloaded ${file.name}. Its plan is kept as ${file.plan}, for a review and for uav-tour upload.`,
      report,
    );
    for (const warning of file.warnings) element("p", warning, report, "problem");
  } catch (error) {
    report.replaceChildren();
    element("p", error.message, report, "problem refusal");
  }
}

/** @param {string[]} routes their titles. */
export function offerDownloads(routes) {
  const dialog = openDialog("Download");
  const autopilot = choice(dialog, "Autopilot", [
    ["ardupilot", "ArduPlane"],
    ["px4", "PX4"],
  ]);
  const route = choice(
    dialog,
    "Route",
    routes.map((title, index) => [String(index + 1), title]),
  );
  route.parentElement.hidden = routes.length < 2;
  const report = element("div");
  report.ariaLive = "polite";
  for (const kinds of [FOR_AUTOPILOTS, FOR_PEOPLE]) {
    const row = element("p", "", dialog);
    for (const [kind, title] of Object.entries(kinds)) {
      button(title, row, () => download({ kind, autopilot: autopilot.value, route: route.value }, report));
    }
  }
  dialog.append(report);
  button("Close", dialog, () => dialog.close());
  autopilot.focus();
}
