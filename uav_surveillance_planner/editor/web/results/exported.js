// Shows an export's files, each flight's with what to read before it is flown.
import { button, counted, element } from "../../../plotting/page/web/dom.js";
import { save } from "./saving.js";

/** @typedef {(problem: Problem, parent: Element) => void} ShowProblem */

/** @param {OfferedFile} file @param {Element} list */
function showFile(file, list) {
  const row = element("li", "", list);
  const download = button(file.holds, row, () => save(file.name, file.text));
  download.className = "small";
  download.ariaLabel = `${file.holds}: ${file.name}`;
  element("small", file.name, row);
}

/** @param {ExportedFlight} flight @param {Element} box @param {ShowProblem} showProblem */
function showFlight(flight, box, showProblem) {
  const problems = element("ul", "", box, "problems");
  for (const problem of flight.problems) showProblem(problem, problems);
  for (const note of flight.notes) element("li", note, problems, "problem note");
  const files = element("ul", "", box, "offered-files");
  for (const file of flight.files) showFile(file, files);
  const parameters = element("details", "", box);
  element("summary", "The parameters that it relies on", parameters);
  const list = element("ul", "", parameters, "muted");
  for (const sentence of flight.parameters) element("li", sentence, list);
}

/** @param {Exported} exported @param {Element} box @param {ShowProblem} showProblem */
export function showExported(exported, box, showProblem) {
  if (exported.timetable) showFile(exported.timetable, element("ul", "", box, "offered-files"));
  for (const [index, flight] of exported.flights.entries()) {
    if (!exported.timetable && exported.flights.length === 1) {
      showFlight(flight, box, showProblem);
      continue;
    }
    const section = element("details", "", box, "exported-flight");
    section.open = index === 0;
    const summary = element("summary", `${flight.title} `, section);
    if (flight.problems.length) element("span", counted(flight.problems.length, "warning"), summary, "badge warning");
    showFlight(flight, section, showProblem);
  }
  element(
    "p",
    `The plan is kept in the mission's folder as ${exported.plan}, to review the flight against.`,
    box,
    "muted",
  );
}
