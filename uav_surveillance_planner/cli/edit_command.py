"""`edit`."""

import argparse
import threading
import warnings
import webbrowser
from contextlib import suppress
from pathlib import Path

from ..values import validation as check
from ..values.errors import InputWarning
from ..values.validation import file_error
from .support.common import Commands, command, tell


def add_to(commands: Commands) -> None:
    edit = command(commands, "edit", _edit, "draw a mission on a map, in a browser", has_json=False)
    add = edit.add_argument
    add("mission", type=Path, nargs="?", default=Path("mission.yaml"), metavar="MISSION", help="default: mission.yaml")
    add("--port", type=int, default=0, metavar="N", help="the port on this machine (default: any that is free)")
    add("--no-browser", action="store_true", help="only print the address")


def _edit(arguments: argparse.Namespace) -> None:
    from ..editor.serving.server import EditorServer

    path = arguments.mission
    if path.suffix.lower() not in (".yaml", ".yml", ".json"):
        raise file_error(
            "wrong_ending", path, "a mission's name ends in .yaml or .json; drop other files on the editor's page"
        )
    if not path.parent.is_dir():
        raise file_error("output_unwritable", path, "its folder does not exist")
    # The page shows them.
    warnings.simplefilter("ignore", InputWarning)
    server = EditorServer(path, check.whole("--port", arguments.port, 0, 65535))
    print(server.address, flush=True)
    tell(f"Editing {path}. Ctrl-C stops the editor, and unsaved edits are kept for next time.")
    if not arguments.no_browser:
        # A browser that runs in the terminal would hold up the server.
        threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
    with suppress(KeyboardInterrupt):
        server.run()
