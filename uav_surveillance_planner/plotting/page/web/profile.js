// The heights of each route over time, with the ground and the battery. In a review, the plan's are dashed.
import { COLOURS, element, stroke, swatch, timeInWords } from "./dom.js";

const SVG = "http://www.w3.org/2000/svg";
const WIDTH = 1000;
const HEIGHT = 100;
const TICK_METRES = 20;

/** @param {string} tag @param {Element} parent @param {Record<string, string | number>} attributes */
function figure(tag, parent, attributes) {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  parent.append(made);
  return made;
}

/** @param {Element} box @param {string} className @param {string[]} ticks */
function axis(box, className, ticks) {
  const own = element("div", "", box, `axis ${className}`);
  for (const tick of ticks) element("span", tick, own);
}

/** Returns the indices of some times, in runs that end at each gap. @param {number[]} times @param {[number, number][]} gaps */
function runsOf(times, gaps) {
  /** @type {number[][]} */
  const runs = [];
  for (const [index, time] of times.entries()) {
    const isAfterGap = gaps.some(([first, last]) => times[index - 1] <= first && last <= time);
    if (index === 0 || isAfterGap) runs.push([]);
    runs[runs.length - 1].push(index);
  }
  return runs;
}

/** The drawing area, with time across it. */
class Plot {
  /** @param {Element} box @param {Heights[]} curves all that it is to hold. @param {number} first @param {number} last */
  constructor(box, curves, first, last) {
    const metres = curves.flatMap((curve) => [...curve.height, ...(curve.ground ?? [])]).filter((z) => z !== null);
    // A log's heights are a little out, and a metre under the runway is not worth a tick.
    this.low = TICK_METRES * Math.floor((metres.reduce((a, b) => Math.min(a, b)) + 2) / TICK_METRES);
    this.high = TICK_METRES * Math.ceil((metres.reduce((a, b) => Math.max(a, b)) + 3) / TICK_METRES);
    this.first = first;
    this.last = last;
    this.svg = figure("svg", box, {
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      preserveAspectRatio: "none",
      role: "img",
      "aria-label": "Heights over time",
    });
  }

  /** @param {number} seconds */
  across(seconds) {
    return (WIDTH * (seconds - this.first)) / (this.last - this.first);
  }

  /** @param {number} seconds @param {number} share of the plot's height. */
  #point(seconds, share) {
    return `${this.across(seconds)},${HEIGHT * (1 - share)}`;
  }

  /** @param {number | null} metres */
  #shareOf(metres) {
    return ((metres ?? this.low) - this.low) / (this.high - this.low);
  }

  /** @param {Heights} curve @param {[number, number][]} gaps @param {number} opacity */
  drawGround({ time, ground }, gaps, opacity) {
    for (const run of runsOf(time, gaps)) {
      const top = run.map((k) => this.#point(time[k], this.#shareOf(ground?.[k] ?? null)));
      const outline = [this.#point(time[run[0]], 0), ...top, this.#point(time[run[run.length - 1]], 0)];
      figure("polygon", this.svg, { points: outline.join(" "), fill: COLOURS.ground, opacity });
    }
    this.shade(gaps, "unlogged");
  }

  /** @param {[number, number][]} spans of time. @param {string} className */
  shade(spans, className) {
    for (const [first, last] of spans) {
      const width = this.across(last) - this.across(first);
      figure("rect", this.svg, { class: className, x: this.across(first), width, height: HEIGHT });
    }
  }

  /** @param {Heights} curve @param {[number, number][]} gaps @param {string} colour @param {string} className */
  drawHeights({ time, height }, gaps, colour, className) {
    for (const run of runsOf(time, gaps)) {
      const points = run.map((k) => this.#point(time[k], this.#shareOf(height[k]))).join(" ");
      figure("polyline", this.svg, { class: className, points, stroke: colour });
    }
  }

  /** @param {Heights} curve @param {[number, number][]} gaps @param {string} colour */
  drawBattery({ time, battery }, gaps, colour) {
    if (!battery) return;
    for (const run of runsOf(time, gaps)) {
      const points = run.map((k) => this.#point(time[k], battery[k] / 100)).join(" ");
      figure("polyline", this.svg, { class: "battery", points, stroke: colour });
    }
  }
}

/** @param {Element} box @param {RouteContent[]} routes @param {ReviewVerdict | null} review @param {boolean} hasBattery */
function showProfileKey(box, routes, review, hasBattery) {
  const key = element("div", "", box, "profile-key");
  const isAlone = routes.length === 1;
  if (review) {
    element("span", review.how, key).prepend(stroke(COLOURS.ink, "solid"));
    element("span", "planned", key).prepend(stroke(isAlone ? COLOURS.planned : COLOURS.ink, "dashed"));
  } else {
    element("span", "height", key).prepend(stroke(isAlone ? COLOURS.track : COLOURS.ink, "solid"));
  }
  if (hasBattery) {
    const name = review ? `battery as ${review.how}` : "battery";
    element("span", name, key).prepend(stroke(isAlone ? COLOURS.battery : COLOURS.ink, "dotted"));
  }
  if (!review && routes.some((route) => route.waits.length)) element("span", "wait", key).prepend(swatch(COLOURS.wait));
  if (routes.some((route) => route.unlogged?.length)) {
    element("span", "gap in the log", key).prepend(element("i", "", undefined, "unlogged"));
  }
}

/** Tells whether there is any ground to show, which a tour at one height lacks. @param {RouteContent[]} routes */
export function hasProfile(routes) {
  return routes.some((route) => route.motion.ground);
}

/**
 * Draws the profile if there is one. Returns a function that moves its cursor to a time.
 * @param {Element} box @param {Content} content @param {number} last the seconds at which the last route ends.
 * @returns {(seconds: number) => void}
 */
export function showProfile(box, content, last) {
  const { routes, review, begins: first } = content;
  box.replaceChildren();
  const played = review ? routes.filter((route) => route.flown) : routes;
  if (!hasProfile(played)) return () => {};
  const curves = routes.flatMap((route) => [route.motion, route.planned ?? route.motion]);
  const plot = new Plot(box, curves, first, last);
  for (const wait of review ? [] : routes.flatMap((route) => route.waits)) plot.shade(wait.spans, "wait");
  for (const route of played) plot.drawGround(route.motion, route.unlogged ?? [], Math.max(1 / played.length, 0.3));
  for (const route of review ? routes : []) {
    const planned = route.flown ? route.planned : route.motion;
    if (planned) plot.drawHeights(planned, [], route.colour ?? COLOURS.planned, "planned-height");
  }
  for (const { motion, colour, unlogged = [] } of played) {
    plot.drawHeights(motion, unlogged, colour ?? (review ? COLOURS.ink : COLOURS.track), "height");
    plot.drawBattery(motion, unlogged, colour ?? COLOURS.battery);
  }
  const hasBattery = played.some((route) => route.motion.battery);
  axis(box, "heights", [`${plot.high} m`, `${(plot.high + plot.low) / 2} m`, `${plot.low} m`]);
  if (hasBattery) axis(box, "charge", ["100%", "50%", "0%"]);
  const ticks = [first, (first + last) / 2, last].map((seconds) => timeInWords(content, seconds));
  axis(box, "times", ticks);
  showProfileKey(box, routes, review, hasBattery);
  const cursor = figure("line", plot.svg, { y2: HEIGHT, stroke: COLOURS.ink });
  return (seconds) => {
    cursor.setAttribute("x1", String(plot.across(seconds)));
    cursor.setAttribute("x2", String(plot.across(seconds)));
  };
}
