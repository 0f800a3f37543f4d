"""Runs the editor's real server on loopback, and asks it things as its page does."""

import json
import threading
import time
import urllib.error
import urllib.request
from contextlib import contextmanager

from uav_surveillance_planner.editor.serving.server import EditorServer

MISSION = """\
# The weir survey
vehicle: {speed: 20, turn_radius: 70, altitude: 100, endurance: 2700, camera: {name: sony-a6000, focal_mm: 20}}
launch: {lat: 47.39, lon: 8.54}  # by the barn
terrain: flat
target_defaults: {tilt_deg: [30, 90]}
targets:
- {name: weir, x: 900, y: 300}
# the far one
- {name: mill, lat: 47.398, lon: 8.545}
"""
_NO_PROXY = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Editor:
    def __init__(self, address, path):
        self.address = address
        self.path = path
        self._server = None

    def start(self):
        """Run a server for the mission, at a new address."""
        self._server = EditorServer(self.path)
        self.address = self._server.address
        self._thread = threading.Thread(target=self._server.run)
        self._thread.start()

    def stop(self):
        self._server.stop()
        self._thread.join()

    def request(self, name, data=None, headers=(), address=None):
        """Return the status and the body."""
        try:
            with _NO_PROXY.open(urllib.request.Request((address or self.address) + name, data, dict(headers))) as reply:
                return reply.status, reply.read()
        except urllib.error.HTTPError as error:
            return error.code, error.read()

    def media_type(self, name):
        with _NO_PROXY.open(self.address + name) as reply:
            return reply.headers.get_content_type()

    def get(self, name):
        return json.loads(self.request(f"api/{name}")[1])

    def post(self, name, /, **body):
        return json.loads(self.request(f"api/{name}", json.dumps(body).encode())[1])

    def edit(self, *edits):
        return self.post("do/edit", revision=self.get("status")["revision"], edits=edits)

    def settled(self):
        """Wait for a first plan or a refusal, stop the search there, and return the status."""
        deadline = time.monotonic() + 120
        while self.get("status")["phase"] == "planning" and time.monotonic() < deadline:
            time.sleep(0.03)
        self.post("do/cancel")
        return self.get("status")

    def saved_text(self):
        assert self.post("do/save") is None
        return self.path.read_text(encoding="utf-8")


@contextmanager
def editing(path, text=MISSION):
    if text is not None:
        path.write_text(text, encoding="utf-8")
    editor = Editor(None, path)
    editor.start()
    try:
        yield editor
    finally:
        editor.stop()
