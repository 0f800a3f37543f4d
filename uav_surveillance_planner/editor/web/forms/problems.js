// Shows each refusal and warning in the list, and on the thing or the field that causes it.
import { button, element, find } from "../../../plotting/page/web/dom.js";
import { showPanel } from "./panels.js";

/** Returns "warned" or "refused" for each thing that has a problem, by its id. @param {Problem[]} problems */
export function troublesOf(problems) {
  /** @type {Map<string, string>} */
  const troubles = new Map();
  for (const problem of problems) {
    for (const id of problem.things) {
      if (problem.is_refusal || !troubles.has(id)) troubles.set(id, problem.is_refusal ? "refused" : "warned");
    }
  }
  return troubles;
}

/** @param {Problem} problem @returns {HTMLElement | null} */
function fieldOf(problem) {
  return document.querySelector(`.field[data-path="${CSS.escape(problem.path.join("/"))}"]`);
}

/** @param {Problem} problem @param {Element} parent @param {import("./panels.js").Panels} panels */
function showProblem(problem, parent, panels) {
  const tag = parent instanceof HTMLUListElement ? "li" : "span";
  const item = element(tag, problem.message, parent, problem.is_refusal ? "problem refusal" : "problem");
  for (const fix of problem.fixes) button(fix.title, item, () => panels.edit(fix.edits));
  return item;
}

/** @param {Problem} problem @param {import("./panels.js").Panels} panels */
function goToCause(problem, panels) {
  const things = panels.server.mission.things.filter((thing) => problem.things.includes(thing.id));
  if (things.length) {
    panels.selection.set(things.slice(0, 1));
    panels.goTo(things[0], false);
  }
  showPanel(things.length ? "things-panel" : "settings");
  fieldOf(problem)?.closest("details")?.setAttribute("open", "");
  /** @type {HTMLElement} */ (fieldOf(problem)?.querySelector("input, select"))?.focus();
}

/** @param {Problem[]} problems @param {import("./panels.js").Panels} panels */
export function showProblemList(problems, panels) {
  find("#problems").replaceChildren();
  for (const problem of problems) {
    const item = showProblem(problem, find("#problems"), panels);
    if (problem.things.length || fieldOf(problem)) button("Show", item, () => goToCause(problem, panels));
  }
  const troubles = troublesOf(problems);
  for (const [index, row] of panels.rows.entries())
    row.className = troubles.get(panels.server.mission.things[index].id) ?? "";
}

/** @param {Problem[]} problems @param {import("./panels.js").Panels} panels */
export function showProblemsInForms(problems, panels) {
  for (const old of document.querySelectorAll(".field .problem, .problems .problem")) old.remove();
  for (const input of document.querySelectorAll("[aria-invalid]")) input.removeAttribute("aria-invalid");
  for (const problem of problems) {
    const field = fieldOf(problem);
    if (field) {
      showProblem(problem, field, panels);
      for (const input of field.querySelectorAll("input, select")) input.ariaInvalid = "true";
    } else if (panels.selection.things.some((thing) => problem.things.includes(thing.id))) {
      showProblem(problem, find("#selection .problems"), panels);
    }
  }
}
