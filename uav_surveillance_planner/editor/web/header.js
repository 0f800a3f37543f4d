// What is always in sight: the commands, the plan's figures, the planner's progress, and any notice.
import { clock, counted, find } from "../../plotting/page/web/dom.js";

/** @type {Record<string, string>} */
const PHASES = {
  planning: "Planning…",
  improving: "Improving…",
  done: "Planned",
  cancelled: "Cancelled",
  refused: "Refused",
};

/** @param {Status["figures"]} figures */
function inWords(figures) {
  if (!figures) return "No plan yet";
  const words = [`${clock(figures.seconds)} min`, `${(figures.metres / 1000).toFixed(1)} km`];
  if (figures.routes.length > 1) words.push(counted(figures.routes.length, "route"));
  if (figures.battery_left !== null) words.push(`${Math.floor(100 * figures.battery_left)}% battery left`);
  words.push(`about ${counted(figures.pictures, "picture")}`);
  return words.join(" · ");
}

/** Sets an element's words only if they differ, so that a screen reader does not repeat them. @param {string} selector @param {string} words */
function say(selector, words) {
  if (find(selector).textContent !== words) find(selector).textContent = words;
}

/** @param {import("./mission/server.js").Server} server */
function showNotice(server) {
  const notice = server.failure || server.status?.notice || "";
  say("#notice span", notice);
  find("#notice").hidden = !notice;
}

/** @param {import("./mission/server.js").Server} server */
function showStatus(server) {
  const { status, mission } = server;
  const isBusy = status.phase === "planning" || status.phase === "improving";
  const title = status.isSaved ? mission.name : `${mission.name} (unsaved)`;
  say("h1", title);
  document.title = title;
  const enabled = { undo: status.canUndo, redo: status.canRedo, save: !status.isSaved, download: status.isCurrent };
  for (const [id, isEnabled] of Object.entries(enabled)) find(`#${id}`, HTMLButtonElement).disabled = !isEnabled;
  find("#conflict").hidden = !status.hasConflict;
  document.body.classList.toggle("stale", !status.isCurrent && !document.body.classList.contains("reviewing"));
  document.body.dataset.phase = status.phase;
  say("#figures", inWords(status.figures));
  const isCompiling = isBusy && status.stage === "compiling";
  say("#phase", isCompiling ? "Compiling the planner, once only…" : (PHASES[status.phase] ?? ""));
  find("header progress").hidden = !isBusy;
  find("header progress", HTMLProgressElement).value = status.fraction;
  find("#cancel").hidden = !isBusy && status.phase !== "cancelled";
  say("#cancel", isBusy ? "Cancel" : "Plan");
  showNotice(server);
}

/** @param {import("./mission/server.js").Server} server */
export function connectHeader(server) {
  const actions = { redo: "redo", save: "save", "keep-own": "keep_own", "take-outside": "take_outside" };
  for (const [id, action] of Object.entries(actions)) find(`#${id}`).onclick = () => server.act(action);
  find("#notice button").onclick = () => server.act("dismiss");
  find("#cancel").onclick = () => server.act(server.status.phase === "cancelled" ? "plan" : "cancel");
  server.addEventListener("status", () => showStatus(server));
  server.addEventListener("failure", () => showNotice(server));
  server.addEventListener("connection", () => {
    find("#offline").hidden = server.isConnected;
  });
}
