// The geometry of things as the page has them. A place is a latitude and a longitude, or else a y and an x.

// Corners that are nearer than this, in metres, are one junction.
const JUNCTION_METRES = 0.2;

/** @param {L.LatLng} place @returns {Place} */
export function asPlace(place) {
  return [place.lat, place.lng];
}

/** @param {Thing} thing @returns {Place[]} */
export function placesOf(thing) {
  return thing.place ? [thing.place] : thing.runs.flatMap((run) => run.places);
}

/** @param {Place} a @param {Place} b @returns {Place} */
export function midway(a, b) {
  return [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
}

/** @param {L.Map} map @param {Place} a @param {Place} b */
export function pixelsBetween(map, a, b) {
  return map.project(a).distanceTo(map.project(b));
}

/** Returns where some rings cross a line that runs east, from west to east. @param {Run[]} rings @param {number} north */
function crossings(rings, north) {
  const easts = [];
  for (const { places } of rings) {
    for (const [index, from] of places.entries()) {
      const to = places[(index + 1) % places.length];
      if (from[0] > north === to[0] > north) continue;
      easts.push(from[1] + ((to[1] - from[1]) * (north - from[0])) / (to[0] - from[0]));
    }
  }
  return easts.sort((a, b) => a - b);
}

/** Tells whether a place is inside an area, and in none of its holes. @param {Thing} area @param {Place} place */
export function isInside(area, place) {
  const toTheWest = crossings(area.runs, place[0]).filter((east) => east < place[1]);
  return toTheWest.length % 2 === 1;
}

/** Returns the middle of an area's widest part, halfway up it. Its centre could be in a hole. @param {Thing} area @returns {Place} */
function placeInside(area) {
  const centre = asPlace(L.latLngBounds(placesOf(area)).getCenter());
  const easts = crossings(area.runs, centre[0]);
  let widest = 0;
  let east = centre[1];
  for (let index = 0; index < easts.length; index += 2) {
    const width = easts[index + 1] - easts[index];
    if (width > widest) {
      widest = width;
      east = easts[index] + width / 2;
    }
  }
  return [centre[0], east];
}

/** Returns where a thing's pin is: inside an area, and on a line or the boundary. @param {Thing} thing @returns {Place} */
export function anchorOf(thing) {
  if (thing.place) return thing.place;
  if (thing.kind !== "line" && thing.kind !== "boundary") return placeInside(thing);
  const { places } = thing.runs[0];
  const middle = (places.length - 1) >> 1;
  const next = places[middle + 1] ?? places[middle];
  // Halfway along an edge is the dot that adds a corner.
  return midway(places[middle], midway(places[middle], next));
}

/** Returns the ids of a thing's corners that lie at a place. @param {L.Map} map @param {Thing} thing @param {Place} place */
export function cornersAt(map, thing, place) {
  return thing.runs.flatMap((run) =>
    run.corners.filter((_, index) => map.distance(run.places[index], place) < JUNCTION_METRES),
  );
}
