// The command that has each point imaged from where an earlier plan imaged it, so that the pictures can be compared.
import { button, counted, element } from "../../../plotting/page/web/dom.js";
import { actions, isAgreed, openDialog } from "../dialogs.js";
import { ask } from "../mission/server.js";
import { NO_PLAN, planChoice } from "./order_dialog.js";

const TITLE = "Repeat an earlier plan's views";

/** Opens the dialog with only a button that closes it, and returns a box for the words. */
function openReport() {
  const dialog = openDialog(TITLE);
  const box = element("div", "", dialog);
  button("Close", actions(dialog), () => dialog.close()).focus();
  return box;
}

/** @param {KeptViews} kept */
function showKept({ count, isSpeltOut, notes }) {
  const box = openReport();
  element("p", `The earlier viewpoint is set for ${counted(count, "point")}. Undo takes this back.`, box);
  if (isSpeltOut) element("p", "The targets of the mission's files are now written in the mission itself.", box);
  for (const note of notes) element("p", note, box, "problem");
}

/** @param {import("../mission/server.js").Server} server */
export async function keepViews(server) {
  /** @type {KeptPlans} */
  const { plans } = await ask("reviews");
  if (!plans.length) {
    element("p", NO_PLAN, openReport(), "problem refusal");
    return;
  }
  const dialog = openDialog(TITLE);
  element("p", "Each point is imaged from where that plan imaged it, so that the pictures can be compared.", dialog);
  const plan = planChoice(dialog, "The earlier plan", plans);
  if (!(await isAgreed(dialog, "Keep its views"))) return;
  const { refusal, answer } = await server.request("keep_views", { plan: plan.value });
  if (refusal === null) showKept(answer);
  else element("p", refusal, openReport(), "problem refusal");
}
