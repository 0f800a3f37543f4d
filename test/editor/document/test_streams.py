"""Streams of edits and mishaps without a browser. EDITOR_STREAMS sets how many."""

import os
import random
from contextlib import contextmanager, suppress

import pytest
from editor_sessions import Desk, stop_planning
from editor_streams import START, Stream

from uav_surveillance_planner import InputError


class User:
    """Names things by id as the page does, and sends some requests twice."""

    def __init__(self, path, seed):
        self.desk = Desk(path, START)
        self.draw = random.Random(seed)
        self.number = 0
        self.held = None
        self.seen = {}

    def _send(self, action, body):
        self.number += 1
        for _ in range(self.draw.choice([1, 1, 2])):
            with suppress(InputError):
                self.desk.do(action, page="page", number=self.number, **body, **self.seen)

    def act(self, action):
        self._send(action, {})

    def edit(self, name, corner, edits):
        desk = self.held[0] if self.held else self.desk
        if name:
            thing = desk.things()[name]
            edits = [edit | {"thing": thing.id if corner is None else thing.runs[0].corners[corner]} for edit in edits]
        if edits[0]["do"] == "insert_corner":
            edits[0]["id"] = f"#c{self.draw.getrandbits(40)}"
        if self.held:
            desk.edit(*edits)
            self.held.append(edits)
        else:
            self._send("edit", {"edits": edits})

    @contextmanager
    def hold(self):
        """Keep the edits back, and meanwhile show them in a copy of the mission."""
        preview = Desk(self.desk.path.with_name("preview.yaml"), START)
        preview.session.change(lambda _: self.desk.session.values())
        self.held = [preview]
        yield
        held, self.held = self.held[1:], None
        preview.saved()
        for edits in held:
            self._send("edit", {"edits": edits})

    @contextmanager
    def restart(self):
        self.seen = {"seen": self.desk.session.mission() | {"run": "earlier"}}
        with self.hold():
            yield
            self.desk = self.desk.restarted()
        self.seen = {}

    def reload(self):
        self.desk.status()

    def settle(self):
        self.act("look")
        return self.desk.status()

    def shown(self):
        return self.desk.things().keys() - {"launch"}


@pytest.mark.parametrize("seed", range(int(os.environ.get("EDITOR_STREAMS", "8"))))
def test_the_file_always_equals_the_models(tmp_path, monkeypatch, seed):
    stop_planning(monkeypatch)
    path = tmp_path / "mission.yaml"
    Stream(seed, User(path, seed), path).run(40)
