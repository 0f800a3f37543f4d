// What only a review shows: its verdict, each flight beside its plan, and the legend that tells the two apart.
import { COLOURS, element, stroke } from "./dom.js";

/** @param {Element} box @param {ReviewVerdict} review @param {string} source */
export function showVerdict(box, review, source) {
  const verdict = element("section", "", box, review.isComplete ? "complete" : "incomplete");
  verdict.id = "verdict";
  element("b", review.words, verdict);
  element("small", source, verdict).id = "source";
}

/** @param {Element} box @param {RouteContent} route @param {ReviewVerdict} review */
export function showComparison(box, route, review) {
  if (route.comparison?.length) {
    const table = element("table", "", box, "comparison");
    const titles = element("tr", "", element("thead", "", table));
    element("td", "", titles);
    element("th", review.how, titles);
    element("th", "planned", titles);
    const body = element("tbody", "", table);
    for (const { label, flown, planned } of route.comparison) {
      const row = element("tr", "", body);
      element("th", label, row).scope = "row";
      element("td", flown, row, "as-flown");
      element("td", planned, row, "as-planned");
    }
  }
  if (route.remarks?.length) {
    const list = element("ul", "", box, "remarks");
    for (const remark of route.remarks) element("li", remark, list);
  }
}

/** Returns the map's legend of a review's tracks. @param {Content} content @param {ReviewVerdict} review */
export function reviewLegend(content, review) {
  const { routes } = content;
  const box = element("div", "", undefined, "legend");
  const addEntry = (/** @type {HTMLElement} */ sample, /** @type {string} */ name) => {
    element("span", name, box).prepend(sample);
  };
  if (routes.some((route) => route.flown)) addEntry(stroke(COLOURS.ink, "solid"), review.how);
  // Several routes have colours of their own, so only the dashes tell the plan from the flight.
  addEntry(stroke(routes.length > 1 ? COLOURS.ink : COLOURS.planned, "dashed"), "planned");
  if (routes.some((route) => route.pictures?.length)) addEntry(element("i", "", undefined, "dot"), "picture");
  if (routes.some((route) => route.flown && route.flown.length > 1)) {
    addEntry(element("i", "", undefined, "ring"), "gap in the log");
  }
  const control = new L.Control({ position: "bottomleft" });
  control.onAdd = () => box;
  return control;
}
