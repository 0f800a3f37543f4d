// The map's buttons, in the editor's own style.
import { find } from "../../../plotting/page/web/dom.js";
import { icon } from "../shell/icons.js";

/** Gives icons to the buttons that Leaflet and the map page have made. */
export function dressControls() {
  const controls = [
    [".leaflet-control-zoom-in", "plus", "Zoom in"],
    [".leaflet-control-zoom-out", "minus", "Zoom out"],
    [".show-all button", "fit", "Show all"],
  ];
  for (const [selector, iconName, label] of controls) {
    const control = find(selector);
    control.replaceChildren(icon(iconName));
    control.ariaLabel = label;
    control.title = label;
  }
}
