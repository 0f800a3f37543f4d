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
  find("#strip").hidden = !all;
  find("#strip").classList.toggle("has-refusal", refusals > 0);
  find("#strip").classList.toggle("has-only-notes", notes === all);
  find("#strip-toggle").ariaLabel = counts.join(", ");
  find("#strip-toggle span").replaceChildren(
    element("span", counts.join(", "), undefined, "words"),
    element("span", all, undefined, "number"),
  );
}

export function connectStrip() {
  new MutationObserver(showCount).observe(find("#problems"), { childList: true });
  find("#strip-toggle").onclick = () => {
    find("#strip-toggle").ariaExpanded = String(find("#strip").classList.toggle("unfolded"));
  };
}
