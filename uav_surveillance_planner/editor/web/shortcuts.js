// The keys that work anywhere on the page.
import { find } from "../../plotting/page/web/dom.js";

const TEXT_FIELD = "textarea, input:not([type=checkbox], [type=radio], [type=range])";
// With the focus on one of these, the user can see what Delete would remove. A pin on the map takes the key itself.
const SHOWS_SELECTION = "#things [aria-selected=true], #selection button, #select-all";

/** Returns what a key does, if it does anything. @param {KeyboardEvent} event @param {import("./editor.js").Editor} editor */
function commandFor(event, editor) {
  const focused = event.target instanceof HTMLElement ? event.target : document.body;
  const isTyping = focused.matches(TEXT_FIELD);
  const letter = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : "";
  if (letter === "s") {
    return () => {
      // What is half typed is saved too.
      if (isTyping) focused.blur();
      editor.save();
    };
  }
  // A review hides the mission, so a change to it would go unseen.
  if (isTyping || document.body.matches(".reviewing")) return undefined;
  if (letter === "y" || (letter === "z" && event.shiftKey)) return () => editor.server.act("redo");
  if (letter === "z") return () => editor.undo();
  if (event.key === "Escape") return () => (editor.tools.isDrawing ? editor.tools.stop() : editor.selection.set([]));
  if (event.key === "Delete" && focused.matches(SHOWS_SELECTION)) return () => editor.deleteSelection();
  return undefined;
}

/** @param {import("./editor.js").Editor} editor */
export function connectShortcuts(editor) {
  document.addEventListener("keydown", (event) => {
    if (find("dialog", HTMLDialogElement).open) return;
    const command = commandFor(event, editor);
    if (!command) return;
    event.preventDefault();
    command();
  });
}
