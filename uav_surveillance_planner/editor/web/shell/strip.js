// The strip of refusals and warnings under the map. It shows and counts whatever is put into its list.
import { counted, element, find } from "../../../plotting/page/web/dom.js";

function showCount() {
  const all = document.querySelectorAll("#problems > *").length;
  const refusals = document.querySelectorAll("#problems > .refusal").length;
  const notes = document.querySelectorAll("#problems > .note").length;
  const warnings = all - refusals - notes;
  const counts = [];
  if (refusals) counts.push(counted(refusals, "refusal"));
  if (warnings) counts.push(counted(warnings, "warning"));
  if (notes) counts.push(counted(notes, "note"));
  find("#strip").hidden = !all && !find("#strip").style.minHeight;
  find("#strip").classList.toggle("has-refusal", refusals > 0);
  find("#strip").classList.toggle("has-only-notes", notes === all);
  find("#strip-toggle").ariaLabel = counts.join(", ");
  find("#strip-toggle span").replaceChildren(
    element("span", counts.join(", "), undefined, "words"),
    element("span", all, undefined, "number"),
  );
}

/**
 * An edit empties the strip until it is planned. If the strip gave up its room meanwhile, the buttons above it would
 * jump down and up again, and a tap that was meant for one of them would land on a remedy.
 * @param {import("../mission/server.js").Server} server
 */
function keepRoomWhilePlanning(server) {
  const strip = find("#strip");
  server.addEventListener("mission", () => {
    if (strip.offsetHeight) strip.style.minHeight = `${strip.offsetHeight}px`;
  });
  server.addEventListener("status", () => {
    const { status, mission } = server;
    if (!strip.style.minHeight || status.revision !== mission.revision || status.phase === "planning") return;
    strip.style.minHeight = "";
    showCount();
  });
}

/** @param {import("../mission/server.js").Server} server */
export function connectStrip(server) {
  keepRoomWhilePlanning(server);
  new MutationObserver(showCount).observe(find("#problems"), { childList: true });
  find("#strip-toggle").onclick = () => {
    find("#strip-toggle").ariaExpanded = String(find("#strip").classList.toggle("unfolded"));
  };
}
