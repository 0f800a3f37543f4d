// Each way to move or reshape a thing, as the thing that it gives and the edits that make it so.

/** Moves whole things as far as from one place to another. @param {Thing[]} things @param {Place} from @param {Place} to @returns {Reshaping} */
export function shifted(things, from, to) {
  /** @type {Edit[]} */
  const edits = [];
  /** @param {string} id @param {Place} old @returns {Place} */
  const move = (id, old) => {
    /** @type {Place} */
    const place = [old[0] + to[0] - from[0], old[1] + to[1] - from[1]];
    edits.push({ do: "move", thing: id, place });
    return place;
  };
  const moved = things.map((thing) => ({
    ...thing,
    place: thing.place && move(thing.id, thing.place),
    runs: thing.runs.map((run) => ({ ...run, places: run.places.map((old, index) => move(run.corners[index], old)) })),
  }));
  return { things: moved, edits };
}

/** @param {Thing} thing @param {string[]} corners their ids. A junction has several. @param {Place} place @returns {Reshaping} */
export function withCornersAt(thing, corners, place) {
  const runs = thing.runs.map((run) => ({
    ...run,
    places: run.places.map((old, index) => (corners.includes(run.corners[index]) ? place : old)),
  }));
  return { things: [{ ...thing, runs }], edits: corners.map((corner) => ({ do: "move", thing: corner, place })) };
}

/** @param {Thing} thing @param {string} before the id of the corner before the new one. @param {string} id @param {Place} place @returns {Reshaping} */
export function withNewCorner(thing, before, id, place) {
  const runs = thing.runs.map((run) => {
    const index = run.corners.indexOf(before) + 1;
    if (!index) return run;
    return {
      ...run,
      places: [...run.places.slice(0, index), place, ...run.places.slice(index)],
      corners: [...run.corners.slice(0, index), id, ...run.corners.slice(index)],
    };
  });
  return { things: [{ ...thing, runs }], edits: [{ do: "insert_corner", thing: before, id, place }], newCorner: id };
}

/** @param {Thing} circle @param {number} metres @returns {Reshaping} */
export function withRadius(circle, metres) {
  const radius = Math.max(Math.round(metres), 1);
  return { things: [{ ...circle, radius }], edits: [{ do: "set", thing: circle.id, path: ["radius"], value: radius }] };
}
