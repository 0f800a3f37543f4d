// The words beside the map: each route's table, the lists of faults and warnings, and the key.
import { COLOURS, counted, element, rove, swatch, timeInWords } from "./dom.js";

/** @param {Content} content @param {number | null | undefined} seconds */
function timeOrDash(content, seconds) {
  return typeof seconds === "number" ? timeInWords(content, seconds) : "–";
}

/** @param {Content} content @param {VisitRow} visit @param {Element} row */
function addPlannedCells(content, visit, row) {
  element("td", timeOrDash(content, visit.time), row, "time");
  const last = element("td", visit.dwell, row);
  if (visit.imaging) element("small", visit.imaging, last);
}

/** @param {Content} content @param {VisitRow} visit @param {Element} row */
function addReviewedCells(content, visit, row) {
  const flown = element("td", timeOrDash(content, visit.time), row, "as-flown");
  if (visit.result) element("small", visit.result, flown, visit.failed ? "failed" : "");
  const planned = element("td", timeOrDash(content, visit.plannedTime), row, "as-planned");
  element("small", visit.dwell, planned);
  if (visit.imaging) element("small", visit.imaging, planned);
}

/** Adds a route's heading. @param {Element} box @param {RouteContent} route */
export function showSummary(box, route) {
  if (!route.summary) return;
  element("h2", route.summary, box, "route").prepend(swatch(route.colour ?? COLOURS.track));
}

/** Adds a route's table, and returns its rows. @param {Element} box @param {RouteContent} route @param {Content} content */
export function showSchedule(box, route, content) {
  const { review } = content;
  const table = element("table", "", box, "schedule");
  const titles = element("tr", "", element("thead", "", table));
  const hasScans = route.visits.some((visit) => visit.kind);
  const lastTitles = review ? [review.how, "planned"] : ["arrival", hasScans ? "imaging" : "dwell"];
  for (const title of ["#", "target", ...lastTitles]) element("th", title, titles);
  const body = element("tbody", "", table);
  const rows = route.visits.map((visit, index) => {
    const row = element("tr", "", body);
    element("td", index + 1, row);
    const name = element("td", visit.name, row);
    for (const phrase of [visit.needs, ...(visit.measured ?? [])]) element("small", phrase, name);
    for (const { words, kind } of visit.timing) element("small", words, name, `timing ${kind}`);
    if (review) addReviewedCells(content, visit, row);
    else addPlannedCells(content, visit, row);
    return row;
  });
  rove(rows);
  return rows;
}

/**
 * Adds a list under a heading that folds it, unless it is empty. Returns its rows.
 * @param {Element} box @param {string} id @param {string} noun @param {string[]} texts @param {boolean} isOpen
 */
export function showList(box, id, noun, texts, isOpen) {
  if (!texts.length) return [];
  const details = element("details", "", box);
  Object.assign(details, { id, open: isOpen });
  element("summary", counted(texts.length, noun), details);
  const list = element("ul", "", details);
  return texts.map((text) => element("li", text, list));
}

/** @param {Element} box @param {Content} content */
export function showKey(box, content) {
  const { routes } = content;
  const hasPhases = routes.length === 1 && !content.review;
  const planned = content.review ? "planned " : "";
  const visits = routes.flatMap((route) => route.visits);
  const hasPoints = visits.some((visit) => !visit.kind);
  const hasScans = visits.some((visit) => visit.kind);
  const hasGaps = content.unscanned.some((each) => each.isGap) || visits.some((visit) => visit.gaps?.length);
  /** @type {[string, string, unknown][]} */
  const entries = [
    ["initial manoeuvre", COLOURS.initial, hasPhases],
    ["dwell loop", COLOURS.dwell, hasPhases && hasPoints],
    ["wait", COLOURS.wait, !content.review && routes.some((route) => route.waits.length)],
    ["in view", COLOURS.region, hasPoints],
    ["line or area", COLOURS.scanned, hasScans],
    [content.review ? "planned swath" : "scan and swath", COLOURS.picture, hasScans],
    ["gap", COLOURS.gap, hasGaps],
    ["too little overlap", COLOURS.thin, visits.some((visit) => visit.thin?.length)],
    ["way home", COLOURS.home, hasPhases && routes[0].isWholeFlight],
    ["no radio at the altitude", COLOURS.shadow, content.shadow.length],
    ["keep out", COLOURS.barred, content.zones.length || content.boundary],
    [`${planned}footprint`, COLOURS.picture, visits.some((visit) => visit.footprint)],
  ];
  const key = element("p", "", box);
  key.id = "key";
  for (const [name, colour, isShown] of entries) {
    if (isShown) element("span", name, key).prepend(swatch(colour));
  }
  for (const [name, colour] of content.counts.key) element("span", name, key).prepend(swatch(colour));
}
