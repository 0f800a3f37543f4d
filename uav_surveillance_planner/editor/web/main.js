// Starts the editor once the mission has arrived, and gives it its keyboard shortcuts.
import { find } from "../../plotting/page/web/dom.js";
import { Editor } from "./editor.js";
import { connectHeader } from "./header.js";
import { ask, Server } from "./mission/server.js";
import { showIcons } from "./shell/icons.js";
import { connectSide } from "./shell/side.js";
import { connectStrip } from "./shell/strip.js";

/** @param {KeyboardEvent} event @param {Editor} editor */
function takeKey(event, editor) {
  if (find("dialog").open) return;
  const focused = /** @type {HTMLInputElement} */ (event.target);
  const isTyping = focused.type === "text";
  const command = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : "";
  if (command === "s") {
    // What is half typed is saved too.
    if (isTyping) focused.blur();
    editor.server.act("save");
  } else if (isTyping) {
    return;
  } else if (command === "z" || command === "y") {
    editor.server.act(command === "y" || event.shiftKey ? "redo" : "undo");
  } else if (event.key === "Escape") {
    if (editor.tools.kind === "select") editor.selection.set([]);
    editor.tools.choose("select");
  } else if (event.key === "Delete" && editor.selection.things.length) {
    editor.server.edit(editor.selection.removals());
  } else {
    return;
  }
  event.preventDefault();
}

showIcons();
connectSide();
connectStrip();
const server = new Server();
const choices = await ask("choices");
connectHeader(server);
server.addEventListener(
  "mission",
  () => {
    const editor = new Editor(server, choices);
    document.addEventListener("keydown", (event) => takeKey(event, editor));
  },
  { once: true },
);
server.follow();
