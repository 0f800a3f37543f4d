// One route's aircraft during playback: where it is, its line of sight, and words for both.
import { COLOURS, element } from "./dom.js";

const IN_VIEW = 1;
const HIDDEN = 2;
const MISSED = 3;
const OFF_THE_PLAN = -2;

/** Returns the index of the last time that is not later than some seconds. @param {number[]} times @param {number} seconds */
function indexBefore(times, seconds) {
  let low = 0;
  let high = times.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= seconds) low = middle;
    else high = middle;
  }
  return low;
}

/** @param {number} from @param {number} to @param {number} share of the way. */
function between(from, to, share) {
  return from + share * (to - from);
}

/** @param {VisitRow[]} visits @param {number} aim @param {number} seen */
function doing(visits, aim, seen) {
  if (aim === OFF_THE_PLAN) return "off the plan";
  const visit = visits[aim];
  if (!visit) return "on the way home";
  if (visit.isInGap && !visit.kind) return `not recorded: ${visit.name}`;
  if (seen === MISSED) return `missed: ${visit.name}`;
  if (seen === HIDDEN) return `hidden by the ground: ${visit.name}`;
  if (seen !== IN_VIEW) return visit.failed ? `nearing ${visit.name}, which was missed` : `next: ${visit.name}`;
  if (visit.kind) return visit.failed ? `scanning ${visit.name}, which is not complete` : `scanning ${visit.name}`;
  return visit.failed ? `missed, though now in view: ${visit.name}` : `in view: ${visit.name}`;
}

/** Returns what a planned route waits for at some time, or an empty string. @param {RouteContent} route @param {number} seconds */
function waitingAt(route, seconds) {
  if (route.flown) return "";
  const wait = route.waits.find(({ spans }) => spans.some(([first, last]) => first <= seconds && seconds < last));
  if (!wait) return "";
  return wait.target ? `waiting on circles, before ${wait.target}` : "waiting on circles";
}

export class Aircraft {
  /** @type {HTMLElement | undefined} */
  #currentRow;

  /**
   * @param {L.Map} map
   * @param {import("./layers.js").PlanLayers} layers
   * @param {RouteContent} route
   * @param {HTMLElement[]} rows its rows of the schedule.
   * @param {boolean} isOverTerrain
   */
  constructor(map, layers, route, rows, isOverTerrain) {
    this.map = map;
    this.route = route;
    this.rows = rows;
    this.isOverTerrain = isOverTerrain;
    this.hasNoTrack = layers.isReview && !route.flown;
    this.sight = layers.line([], { color: COLOURS.ink, weight: 2, className: "sight" });
    this.marker = layers.dart(route.motion.place[0], 0, 28, route.colour ?? COLOURS.ink, "aircraft");
    const icon = this.marker.getElement();
    const arrowhead = icon?.querySelector("svg");
    if (!icon || !arrowhead) throw new Error("the map has no view yet");
    this.icon = icon;
    this.arrowhead = arrowhead;
    this.tag = element("b", "", icon);
  }

  /** Returns why it is not shown at some time, or an empty string if it is. @param {number} seconds */
  #absence(seconds) {
    const { times, unlogged, ending, title, isUnflown } = this.route;
    if (isUnflown) return "not flown";
    if (this.hasNoTrack) return "no track";
    if (unlogged?.some(([first, last]) => first <= seconds && seconds < last)) return "the log has a gap here";
    if (seconds < times[0]) return "waiting";
    // The only aircraft stays in sight at the slider's end.
    if (seconds > times[1] || (title && seconds === times[1])) return ending;
    return "";
  }

  /** @param {Place} from @param {Place} to @param {number} share of the way. */
  #moveBetween(from, to, share) {
    const here = L.latLng(between(from[0], to[0], share), between(from[1], to[1], share));
    const step = this.map.project(to).subtract(this.map.project(from));
    this.marker.setLatLng(here);
    // A hovering aircraft keeps its heading.
    if (step.x || step.y) this.arrowhead.style.rotate = `${Math.atan2(step.x, -step.y)}rad`;
    return here;
  }

  /** @param {L.LatLng} here @param {number} aim the index of a visit, or -1. @param {boolean} isSeen */
  #lookFrom(here, aim, isSeen) {
    const visit = this.route.visits[aim];
    this.sight.setLatLngs(visit && !visit.kind ? [here, visit.place] : []);
    this.sight.setStyle({ dashArray: isSeen ? "" : "2 6", opacity: isSeen ? 1 : 0.5 });
    this.#currentRow?.classList.remove("current");
    this.#currentRow = this.rows[aim];
    this.#currentRow?.classList.add("current");
  }

  /** Returns its height in words: `brief` is above the ground. @param {number} before @param {number} after @param {number} share */
  #heights(before, after, share) {
    const { height, ground } = this.route.motion;
    const metres = between(height[before], height[after], share);
    const own = `${Math.round(metres)} m`;
    if (!this.isOverTerrain) return { brief: own, full: own };
    const groundBefore = ground?.[before] ?? null;
    const groundAfter = ground?.[after] ?? null;
    if (groundBefore === null || groundAfter === null) {
      return { brief: `${own} above sea level`, full: `${own} above sea level` };
    }
    const brief = `${Math.round(metres - between(groundBefore, groundAfter, share))} m above the ground`;
    return { brief, full: `${own}, ${brief}` };
  }

  /** Shows it at some time. Returns its `state` in a few words, and its `story` in more. @param {number} seconds */
  showAt(seconds) {
    const { time, place, aim, seen, battery } = this.route.motion;
    const before = indexBefore(time, seconds);
    const after = Math.min(before + 1, time.length - 1);
    const share = Math.min(Math.max((seconds - time[before]) / (time[after] - time[before] || 1), 0), 1);
    const nearest = share >= 0.5 ? after : before;
    const absence = this.#absence(seconds);
    const here = this.#moveBetween(place[before], place[after], share);
    this.icon.hidden = Boolean(absence);
    this.#lookFrom(here, absence ? -1 : aim[nearest], seen[nearest] === IN_VIEW);

    const charge = battery ? ` · battery ${Math.round(between(battery[before], battery[after], share))}%` : "";
    if (absence) {
      const words = absence === "landed" ? absence + charge : absence;
      return { state: words, story: words };
    }
    const heights = this.#heights(before, after, share);
    if (this.route.title) this.tag.textContent = `${this.route.title}, ${heights.brief}`;
    const work = waitingAt(this.route, seconds) || doing(this.route.visits, aim[nearest], seen[nearest]);
    return { state: heights.brief + charge, story: `${heights.full}${charge} · ${work}` };
  }
}
