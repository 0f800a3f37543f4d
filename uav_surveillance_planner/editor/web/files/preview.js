// A small drawing of a file's shapes, over those of the mission.

const SVG = "http://www.w3.org/2000/svg";
const WIDTH = 200;
const HEIGHT = 140;
const MARGIN = 10;
const METRES_A_DEGREE = 111_200;
const MOST_THINGS = 2000;
// Round a lone point.
const LEAST_SPAN_METRES = 300;

/** @param {string} tag @param {Element | null} parent @param {Record<string, string | number>} attributes */
function drawn(tag, parent, attributes) {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  parent?.append(made);
  return made;
}

/** @param {Thing} thing @returns {(Sketch & {radius?: number | null})[]} */
function sketchesOf(thing) {
  const runs = thing.runs.map((run) => ({ kind: "own", places: run.places, is_closed: run.is_closed }));
  return thing.place ? [...runs, { kind: "own", places: [thing.place], is_closed: false, radius: thing.radius }] : runs;
}

/** Returns the function that fits some places into the drawing, and its pixels to a metre. @param {Place[]} places @param {boolean} isOnEarth */
function fitting(places, isOnEarth) {
  const bounds = L.latLngBounds(places);
  const middle = bounds.getCenter();
  const northMetres = isOnEarth ? METRES_A_DEGREE : 1;
  const eastMetres = isOnEarth ? METRES_A_DEGREE * Math.cos((middle.lat * Math.PI) / 180) : 1;
  const width = Math.max((bounds.getEast() - bounds.getWest()) * eastMetres, LEAST_SPAN_METRES);
  const height = Math.max((bounds.getNorth() - bounds.getSouth()) * northMetres, LEAST_SPAN_METRES);
  const scale = Math.min((WIDTH - 2 * MARGIN) / width, (HEIGHT - 2 * MARGIN) / height);
  const pixelOf = (/** @type {Place} */ [north, east]) => [
    WIDTH / 2 + (east - middle.lng) * eastMetres * scale,
    HEIGHT / 2 - (north - middle.lat) * northMetres * scale,
  ];
  return { pixelOf, scale };
}

/** @param {number} metres */
function lengthInWords(metres) {
  const rounded = Number(metres.toPrecision(2));
  return rounded < 1000 ? `${rounded} m` : `${rounded / 1000} km`;
}

/** @param {Sketch[]} sketches @param {MissionState} mission @returns {{drawing: Element, caption: string}} */
export function preview(sketches, mission) {
  const own = mission.things.slice(0, MOST_THINGS).flatMap(sketchesOf);
  /** @type {ReturnType<typeof sketchesOf>} */
  const all = [...own, ...sketches];
  const places = all.flatMap((sketch) => sketch.places);
  const { pixelOf, scale } = fitting(places, mission.isOnEarth);
  const drawing = drawn("svg", null, { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": "Its shapes" });
  for (const { kind, places: corners, is_closed, radius } of all) {
    const pixels = corners.map(pixelOf);
    if (pixels.length === 1) {
      const [cx, cy] = pixels[0];
      const shape = radius ? "ring" : "dot";
      drawn("circle", drawing, { class: `${kind} ${shape}`, cx, cy, r: Math.max((radius ?? 0) * scale, 2.5) });
    } else if (is_closed) {
      drawn("polygon", drawing, { class: `${kind} ring`, points: pixels.join(" ") });
    } else {
      drawn("polyline", drawing, { class: kind, points: pixels.join(" ") });
    }
  }
  const across = `${lengthInWords(WIDTH / scale)} across`;
  return { drawing, caption: own.length ? `${across}; the mission is grey` : across };
}
