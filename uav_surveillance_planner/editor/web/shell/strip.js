// The strip of refusals and warnings under the map. It shows and counts whatever is put into its list.
import { counted, element, find } from "../../../plotting/page/web/dom.js";

function showCount() {
  const all = document.querySelectorAll("#problems > *").length;
  const refusals = document.querySelectorAll("#problems > .refusal").length;
  const counts = [];
  if (refusals) counts.push(counted(refusals, "refusal"));
  if (all > refusals) counts.push(counted(all - refusals, "warning"));
  find("#strip").hidden = !all;
  find("#strip").classList.toggle("has-refusal", refusals > 0);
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
