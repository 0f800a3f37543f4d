// Shows the map's own kinds of edit before the server has made them. shape_edits.py makes them.
import { addedId, idAt, valueAt } from "../../mission/identities.js";
import {
  addRun,
  addThing,
  cornerOf,
  insertEntry,
  keysFor,
  registerPreview,
  removeValue,
} from "../../mission/previews.js";

registerPreview("add_hole", (mission, { id, thing, places }, path) => {
  const area = mission.things.find((each) => each.id === thing);
  if (!area || !id) return;
  const holes = [...path, "holes"];
  insertEntry(mission, holes, id, []);
  const corners = [...places.keys()].map((index) => addedId(id, index + 1));
  const run = addRun(mission, [...holes, valueAt(mission.values, holes).length - 1], places, corners, true);
  area.runs.push({ ...run, is_hole: true });
});

registerPreview("add_own_station", (mission, { thing, kind, place }, path) => {
  const member = valueAt(mission.values, path);
  member[kind] ??= keysFor(mission, place);
  addThing(mission, { id: `${thing}/${kind}`, kind, name: `${member.name}'s ${kind}`, place, owner: thing });
});

registerPreview("remove_corner", (mission, _, path) => {
  const corner = cornerOf(mission, idAt(mission, path));
  if (!corner) return;
  const { thing, run } = corner;
  const isBranch = thing.kind === "line" && thing.runs.length > 1;
  if (run.corners.length > (run.is_closed ? 3 : 2)) removeValue(mission, path);
  else if (run.is_hole || isBranch) removeValue(mission, path.slice(0, -1));
});
