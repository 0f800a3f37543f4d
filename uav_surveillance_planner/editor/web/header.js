// What is always in sight: the commands, the plan's figures, the planner's progress, and any notice.
import { element, find } from "../../plotting/page/web/dom.js";
import { review } from "./reviewing/review.js";

/** @type {Record<string, string>} */
const PHASES = {
  planning: "Planning…",
  improving: "Improving…",
  done: "Planned",
  cancelled: "Cancelled",
  refused: "Refused",
};

const CONFLICT_ADVICE = "The version that you do not choose is kept in a file of its own.";
const LAP_TIP = "The tour repeats. Playback also has the way in from the start.";

/** @param {number} seconds */
function durationInWords(seconds) {
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  const minutes = Math.round(whole / 60);
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Returns each figure of a plan, and the words after it. @param {NonNullable<Status["figures"]>} figures @param {boolean} isLap */
function figuresInWords(figures, isLap) {
  const parts = [
    [durationInWords(figures.seconds), isLap ? "a lap" : ""],
    [(figures.metres / 1000).toFixed(1), "km"],
  ];
  if (figures.span) parts.unshift([figures.span, ""]);
  if (figures.routes.length > 1) parts.push([String(figures.routes.length), "routes"]);
  if (figures.battery_left !== null) parts.push([`${Math.floor(100 * figures.battery_left)}%`, "battery left"]);
  parts.push([`about ${figures.pictures}`, figures.pictures === 1 ? "picture" : "pictures"]);
  return parts;
}

/** @param {Status["figures"]} figures @param {Content | null} content the plan that they are of. */
function showFigures(figures, content) {
  const isLap = Boolean(content && !content.routes.some((route) => route.isWholeFlight));
  find("#figures").title = isLap ? LAP_TIP : "";
  const shown = element("span", figures ? "" : "No plan yet");
  for (const [index, [figure, words]] of (figures ? figuresInWords(figures, isLap) : []).entries()) {
    if (index) shown.append(" · ");
    element("span", "", shown, "figure").append(element("b", figure), ` ${words}`.trimEnd());
  }
  // A screen reader would repeat them.
  if (shown.textContent !== find("#figures").textContent) find("#figures").replaceChildren(shown);
}

/** Returns how the planning stands, as a name for its colour and in words. @param {Status} status */
function standing(status) {
  if (status.problems.some((problem) => problem.severity === "refusal")) return ["refused", PHASES.refused];
  if (isBusy(status) && status.stage === "compiling") return [status.phase, "Compiling the planner, once only…"];
  // The server has not yet heard of the last edit.
  if (status.phase === "done" && !status.isCurrent) return ["planning", PHASES.planning];
  const skipping = status.problems.filter((problem) => problem.code === "target_skipped");
  const skipped = new Set(skipping.flatMap((problem) => problem.things)).size;
  if (skipped && status.phase === "done") return ["partial", `Planned, ${skipped} skipped`];
  return [status.phase, PHASES[status.phase] ?? ""];
}

/** @param {Status} status */
function isBusy(status) {
  return status.phase === "planning" || status.phase === "improving";
}

/** Sets an element's words only if they differ, so that a screen reader does not repeat them. @param {string} selector @param {string} words */
function say(selector, words) {
  if (find(selector).textContent !== words) find(selector).textContent = words;
}

/** @param {import("./mission/server.js").Server} server */
function showNotice(server) {
  // One button dismisses both, so neither may hide the other.
  const notice = [server.failure, server.status?.notice].filter(Boolean).join("\n");
  say("#notice span", notice);
  find("#notice").hidden = !notice;
}

/** @param {import("./mission/server.js").Server} server */
function showStatus(server) {
  const { status, mission, isConnected } = server;
  const isReviewing = Boolean(review.content);
  const title = status.isSaved ? mission.name : `${mission.name} (unsaved)`;
  say("h1", title);
  document.title = title;
  const enabled = {
    undo: status.canUndo && !isReviewing,
    redo: status.canRedo && !isReviewing,
    save: !status.isSaved,
    download: (status.isCurrent && isConnected) || isReviewing,
  };
  for (const [id, isEnabled] of Object.entries(enabled)) find(`#${id}`, HTMLButtonElement).disabled = !isEnabled;
  say("#conflict span", `${status.conflict}. ${CONFLICT_ADVICE}`);
  find("#conflict").hidden = !status.hasConflict;
  document.body.classList.toggle("stale", !status.isCurrent && !isReviewing);
  showFigures(status.figures, server.content);
  const [phase, words] = isConnected ? standing(status) : ["offline", "Not connected"];
  document.body.dataset.phase = phase;
  say("#phase", words);
  find("header progress").hidden = !isBusy(status) || !isConnected;
  find("header progress", HTMLProgressElement).value = status.fraction;
  find("#cancel").hidden = !isConnected || (!isBusy(status) && status.phase !== "cancelled");
  say("#cancel", isBusy(status) ? "Cancel" : "Plan");
  showNotice(server);
}

/** @param {import("./mission/server.js").Server} server */
export function connectHeader(server) {
  const actions = { redo: "redo", "keep-own": "keep_own", "take-outside": "take_outside" };
  for (const [id, action] of Object.entries(actions)) find(`#${id}`).onclick = () => server.act(action);
  find("#notice button").onclick = () => server.act("dismiss");
  find("#cancel").onclick = () => server.act(server.status.phase === "cancelled" ? "plan" : "cancel");
  server.addEventListener("status", () => showStatus(server));
  review.addEventListener("change", () => showStatus(server));
  server.addEventListener("failure", () => showNotice(server));
  server.addEventListener("connection", () => {
    say("#offline span", server.waitingWords);
    find("#offline").hidden = server.isConnected;
    if (server.status) showStatus(server);
  });
}
