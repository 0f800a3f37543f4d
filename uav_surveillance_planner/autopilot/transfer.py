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
_MOST_REQUESTS_AN_ITEM = 50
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


def _send_item(link: Link, index: int, item: Item) -> None:
    place = round(item.lat * 1e7), round(item.lon * 1e7), item.altitude
    link.send("mission_item_int", index, item.frame, item.command, 0, 1, *item.params, *place)


def _upload(link: Link, items: Sequence[Item]) -> str:
    """Return any doubt about the ending. Reading back settles it, since a final reply can be lost."""
    asked: Counter[int] = Counter()
    last, silences = None, 0
    link.send("mission_count", len(items))
    while silences <= _RETRIES:
        reply = _next(
            link, _UPLOAD_REPLIES, _SECONDS if last is None else _ITEM_SECONDS, lambda m: _matters(m, items, asked)
        )
        if reply is None:
            silences += 1
        elif reply.get_type() != "MISSION_ACK":
            last, silences = reply.seq, 0
            asked[reply.seq] += 1
            if asked[reply.seq] > _MOST_REQUESTS_AN_ITEM:
                raise TransferError(f"the autopilot keeps asking for item {last}")
        elif reply.type == _ACCEPTED:
            return ""
        else:
            refusal = f"the autopilot rejected {'the mission' if last is None else f'item {last}'}: "
            refusal += _RESULTS.get(reply.type, f"result {reply.type}")
            # A repeat of the last item, after a lost acceptance, is also answered with an error.
            if len(asked) == len(items):
                return refusal
            raise TransferError(refusal)
        if last is None:
            link.send("mission_count", len(items))
        else:
            _send_item(link, last, items[last])
    if len(asked) == len(items):
        return "the upload was never acknowledged"
    raise TransferError(f"the autopilot stopped answering after {len(asked)} of {len(items)} items")


def _matters(reply: Message, items: Sequence[Item], asked: Counter[int]) -> bool:
    """Pass over the echoes of repeated messages and of earlier transfers."""
    if reply.get_type() != "MISSION_ACK":
        return bool(reply.seq < len(items))
    return reply.type != _INVALID_SEQUENCE and (reply.type != _ACCEPTED or len(asked) == len(items))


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
        doubt = _upload(link, items)
        # ArduPilot replaces item 0 with its own home.
        _compare(items, _download(link), int(AUTOPILOTS[mission.options.autopilot].stores_home))
    except TransferError as error:
        causes = "; ".join(filter(None, [doubt, str(error)]))
        raise TransferError(f"{causes}. It may now hold a partial or altered mission: do not fly it") from None
    return len(items)
