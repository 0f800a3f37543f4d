"""An editor's session without its server and its planner, asked things as its page asks them."""

from editors import MISSION

from uav_surveillance_planner.editor.live_plan import LivePlan
from uav_surveillance_planner.editor.session import Session

FASTER = {"do": "set", "path": ["vehicle", "speed"], "value": 22}
FAST_MISSION = MISSION.replace("speed: 20", "speed: 22")


def stop_planning(monkeypatch):
    monkeypatch.setattr(LivePlan, "follow", lambda *_: None)


class Desk:
    """One editor of a file."""

    def __init__(self, path, text=MISSION):
        if text is not None:
            path.write_bytes(text.encode() if isinstance(text, str) else text)
        self.path = path
        self.session = Session(path)

    def do(self, action, **body):
        return self.session.act(action, body)

    def edit(self, *edits, **body):
        self.do("edit", edits=edits, **{"revision": self.status()["revision"], **body})

    def status(self):
        return self.session.status()

    def things(self):
        self.status()
        return {thing.name: thing for thing in self.session.reading.things}

    def id_of(self, name):
        return self.things()[name].id

    def replace_outside(self, old, new):
        assert old in self.path.read_text()
        self.path.write_text(self.path.read_text().replace(old, new))
        self.do("look")

    def saved(self):
        self.do("save")
        return self.path.read_text()

    def restarted(self):
        self.session.close()
        return Desk(self.path, None)
