"""The MAVLink mission protocol: upload, read back, compare. Nothing here arms or changes mode."""

import math
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from ..errors import TransferError
from .autopilots import AUTOPILOTS
from .builder import AutopilotMission
from .items import Command, Frame, Item
from .link import Link, Message

_SECONDS, _ITEM_SECONDS, _RETRIES = 1.5, 0.25, 5
_ECHO_SECONDS, _MOST_REQUESTS_AN_ITEM = 0.1, 20
_ACCEPTED, _INVALID_SEQUENCE = 0, 13
_RESULTS = {
    1: "error",
    2: "unsupported frame",
    3: "unsupported command",
    4: "no space",
    5: "invalid item",
    14: "denied",
}
_UPLOAD_REPLIES = ("MISSION_REQUEST_INT", "MISSION_REQUEST", "MISSION_ACK")
# The parameters that shape the flight. Autopilots return their own defaults in the others.
_COMPARED = {
    Command.LOITER_TURNS: (0, 2, 3),
    Command.LOITER_TIME: (0, 1, 2, 3),
    Command.LOITER_UNLIMITED: (2,),
    Command.LOITER_TO_ALTITUDE: (1,),
    Command.JUMP: (0, 1),
    Command.CHANGE_SPEED: (0, 1),
}
_INTEGER_FRAMES = {5: Frame.SEA_LEVEL, 6: Frame.ABOVE_HOME}


class _Upload:
    def __init__(self, link: Link, items: Sequence[Item]) -> None:
        self._link, self._items = link, items
        self._asked: Counter[int] = Counter()
        self._sent_at: dict[int, float] = {}
        self._last: int | None = None

    @property
    def _all_sent(self) -> bool:
        return len(self._asked) == len(self._items)

    def _matters(self, reply: Message) -> bool:
        """Pass over echoes. Answering every repeated request would multiply the repeats."""
        if reply.get_type() == "MISSION_ACK":
            return reply.type != _INVALID_SEQUENCE and (reply.type != _ACCEPTED or self._all_sent)
        return reply.seq < len(self._items) and time.monotonic() - self._sent_at.get(reply.seq, -1) > _ECHO_SECONDS

    def _send(self) -> None:
        if self._last is None:
            self._link.send("mission_count", len(self._items))
            return
        item = self._items[self._last]
        place = round(item.lat * 1e7), round(item.lon * 1e7), item.altitude
        self._link.send("mission_item_int", self._last, item.frame, item.command, 0, 1, *item.params, *place)

    def _acknowledged(self, result: int) -> str:
        if result == _ACCEPTED:
            return ""
        what = "the mission" if self._last is None else f"item {self._last}"
        refusal = f"the autopilot rejected {what}: {_RESULTS.get(result, f'result {result}')}"
        # A repeat of the last item, after a lost acceptance, is also answered with an error.
        if self._all_sent:
            return refusal
        raise TransferError(refusal)

    def run(self) -> str:
        """Return any doubt about the ending. Reading back settles it, since a final reply can be lost."""
        silences = 0
        while silences <= _RETRIES:
            self._send()
            reply = _next(self._link, _UPLOAD_REPLIES, _SECONDS if self._last is None else _ITEM_SECONDS, self._matters)
            if reply is None:
                silences += 1
            elif reply.get_type() == "MISSION_ACK":
                return self._acknowledged(reply.type)
            else:
                self._last, self._sent_at[reply.seq], silences = reply.seq, time.monotonic(), 0
                self._asked[reply.seq] += 1
                if self._asked[reply.seq] > _MOST_REQUESTS_AN_ITEM:
                    raise TransferError(f"the autopilot keeps asking for item {reply.seq}")
        if self._all_sent:
            return "the upload was never acknowledged"
        raise TransferError(f"the autopilot stopped answering after {len(self._asked)} of {len(self._items)} items")


def _next(link: Link, kinds: Sequence[str], seconds: float, matters: Callable[[Message], bool]) -> Message:
    deadline = time.monotonic() + seconds
    while (left := deadline - time.monotonic()) > 0:
        if (reply := link.receive(kinds, left)) and matters(reply):
            return reply
    return None


def _ask(link: Link, request: tuple[object, ...], kind: str, seconds: float, index: int | None = None) -> Message:
    for _ in range(_RETRIES + 1):
        link.send(str(request[0]), *request[1:])
        if reply := _next(link, [kind], seconds, lambda reply: index is None or reply.seq == index):
            return reply
    raise TransferError(f"reading back, no answer came for {'the count' if index is None else f'item {index}'}")


def _download(link: Link) -> list[Item]:
    items = []
    for index in range(_ask(link, ("mission_request_list",), "MISSION_COUNT", _SECONDS).count):
        got = _ask(link, ("mission_request_int", index), "MISSION_ITEM_INT", _ITEM_SECONDS, index)
        params, frame = (got.param1, got.param2, got.param3, got.param4), _INTEGER_FRAMES.get(got.frame, got.frame)
        items.append(Item(got.command, params, frame, got.x * 1e-7, got.y * 1e-7, got.z))
    link.send("mission_ack", _ACCEPTED)
    return items


def _difference(sent: Item, stored: Item) -> str:
    checks: list[tuple[str, float, float, float]] = [("command", sent.command, stored.command, 0.0)]
    if sent.frame != Frame.NO_PLACE:
        checks += [("frame", sent.frame, stored.frame, 0), ("altitude", sent.altitude, stored.altitude, 0.05)]
        checks += [("latitude", sent.lat, stored.lat, 1.5e-7), ("longitude", sent.lon, stored.lon, 1.5e-7)]
    checks += [
        (f"param{k + 1}", sent.params[k], stored.params[k], 0.011) for k in _COMPARED.get(Command(sent.command), ())
    ]
    for name, wanted, got, tolerance in checks:
        # Parameters travel as 32-bit floats.
        if not math.isclose(wanted, got, rel_tol=1e-7 if name.startswith("param") else 0, abs_tol=tolerance):
            return f"{name} {got:.10g}, not {wanted:.10g}"
    return ""


def _wire_items(mission: AutopilotMission) -> list[Item]:
    if AUTOPILOTS[mission.options.autopilot].stores_home:
        return mission.items
    return [
        replace(item, params=(item.params[0] - 1, *item.params[1:])) if item.command == Command.JUMP else item
        for item in mission.items[1:]
    ]


def _compare(sent: Sequence[Item], stored: Sequence[Item], first: int) -> None:
    if len(stored) != len(sent):
        raise TransferError(f"the autopilot holds {len(stored)} items, not {len(sent)}")
    for index in range(first, len(sent)):
        if difference := _difference(sent[index], stored[index]):
            raise TransferError(f"item {index} reads back with {difference}")


def upload_mission(link: Link, mission: AutopilotMission) -> int:
    """Return how many items the autopilot holds, once they have read back as sent."""
    items, doubt = _wire_items(mission), ""
    try:
        doubt = _Upload(link, items).run()
        # ArduPilot replaces item 0 with its own home.
        _compare(items, _download(link), int(AUTOPILOTS[mission.options.autopilot].stores_home))
    except TransferError as error:
        causes = "; ".join(filter(None, [doubt, str(error)]))
        raise TransferError(f"{causes}. It may now hold a partial or altered mission: do not fly it") from None
    return len(items)
