// Starts the editor once the mission has arrived.
import { Editor } from "./editor.js";
import { connectHeader } from "./header.js";
import { ask, Server } from "./mission/server.js";
import { showIcons } from "./shell/icons.js";
import { connectSide } from "./shell/side.js";
import { connectStrip } from "./shell/strip.js";
import { connectShortcuts } from "./shortcuts.js";

showIcons();
connectSide();
const server = new Server();
connectStrip(server);
const choices = await ask("choices");
connectHeader(server);
server.addEventListener("mission", () => connectShortcuts(new Editor(server, choices)), { once: true });
server.follow();
