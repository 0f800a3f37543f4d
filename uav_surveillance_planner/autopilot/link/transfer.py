"""The MAVLink mission protocol, for missions and fences: upload, read back, compare."""

import math
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ...faults import Fault
from ...faults.fault import changed
from ...values.errors import PlannerError, TransferError
from ..firmware import Autopilot
from ..items import Command, Frame, Item
from .connection import Link, Message

MISSION = 0
FENCE = 1
_SECONDS = 1.5
_ITEM_SECONDS = 0.25
_FADE_SECONDS = 1.0
_ECHO_SECONDS = 0.1
_MOST_REQUESTS_AN_ITEM = 60
_ATTEMPTS = 3
_ACCEPTED = 0
_INVALID_SEQUENCE = 13
_CANCELLED = 15
_RESULTS = {
    1: "error",
    2: "unsupported frame",
    3: "unsupported command",
    4: "no space",
    5: "invalid item",
    14: "denied",
}
_LONGEST_SEQUENCE = 6
_UPLOAD_REPLIES = ("MISSION_REQUEST_INT", "MISSION_REQUEST", "MISSION_ACK")
# The parameters that shape the flight. Autopilots return their own defaults in the others.
_COMPARED: dict[int, tuple[int, ...]] = {
    Command.WAYPOINT: (1,),
    Command.LOITER_TURNS: (0, 2, 3),
    Command.LOITER_TIME: (0, 1, 2, 3),
    Command.LOITER_UNLIMITED: (2,),
    Command.LOITER_TO_ALTITUDE: (1,),
    Command.JUMP: (0, 1),
    Command.CLIMB_STRAIGHT: (0,),
    Command.CHANGE_SPEED: (0, 1),
    Command.PICTURES_BY_DISTANCE: (0, 2),
    Command.FENCE_KEEP_IN_CORNER: (0,),
    Command.FENCE_KEEP_OUT_CORNER: (0,),
    Command.FENCE_KEEP_OUT_CIRCLE: (0,),
}
_INTEGER_FRAMES = {5: Frame.SEA_LEVEL, 6: Frame.ABOVE_HOME}


class _GaveUpError(TransferError):
    """The autopilot dropped the transfer in a fade, and can be heard again."""


class _Upload:
    """The sending of one list of items, which the autopilot asks for one by one."""

    def __init__(self, link: Link, items: Sequence[Item], kind: int) -> None:
        self._link = link
        self._items = items
        self._kind = kind
        self._asked: Counter[int] = Counter()
        self._sent_at: dict[int, float] = {}
        self._last: int | None = None
        self._waited = 0.0

    @property
    def _all_sent(self) -> bool:
        return len(self._asked) == len(self._items)

    def _matters(self, reply: Message) -> bool:
        """Pass over echoes. Answering every repeated request would multiply the repeats."""
        if reply.mission_type != self._kind:
            return False
        if reply.get_type() == "MISSION_ACK":
            return reply.type != _INVALID_SEQUENCE and (reply.type != _ACCEPTED or self._all_sent)
        return reply.seq < len(self._items) and time.monotonic() - self._sent_at.get(reply.seq, -1) > _ECHO_SECONDS

    def _send(self) -> None:
        if self._last is None:
            self._link.send("mission_count", len(self._items), self._kind)
            return
        item = self._items[self._last]
        is_current = self._kind == MISSION and not self._last
        place = round(item.lat * 1e7), round(item.lon * 1e7), item.altitude
        head = self._last, item.frame, item.command, is_current, 1
        self._link.send("mission_item_int", *head, *item.params, *place, self._kind)

    def _acknowledged(self, result: int) -> Fault | None:
        if result == _ACCEPTED:
            return None
        what = "the fence" if self._kind == FENCE else "the mission"
        if self._last is not None:
            what = f"item {self._last}"
        answer = _RESULTS.get(result, f"result {result}")
        refusal = Fault("upload_rejected", "the autopilot rejected {part}: {answer}", part=what, answer=answer)
        # A repeat of the last item, after a lost acceptance, is also answered with an error.
        if self._all_sent:
            return refusal
        if result == _CANCELLED or self._waited > _FADE_SECONDS:
            raise _GaveUpError(refusal)
        raise TransferError(refusal)

    def run(self) -> Fault | None:
        """Return any doubt about the ending. Reading back settles it, since a final reply can be lost."""
        while self._waited <= (2 * _SECONDS if self._all_sent and self._link.is_heard else self._link.patience):
            self._send()
            seconds = _SECONDS if self._last is None else _ITEM_SECONDS
            reply = self._link.receive(_UPLOAD_REPLIES, seconds, self._matters)
            if reply is None:
                self._waited += seconds
            elif reply.get_type() == "MISSION_ACK":
                return self._acknowledged(reply.type)
            else:
                self._last = reply.seq
                self._sent_at[reply.seq] = time.monotonic()
                self._waited = 0.0
                self._asked[reply.seq] += 1
                if self._asked[reply.seq] > _MOST_REQUESTS_AN_ITEM:
                    raise TransferError(
                        Fault("upload_incomplete", "the autopilot keeps asking for item {item}", item=reply.seq)
                    )
        if self._all_sent:
            return Fault("upload_incomplete", "the upload was never acknowledged")
        raise TransferError(
            Fault(
                "upload_incomplete",
                "the autopilot stopped answering after {sent} of {count} items",
                sent=len(self._asked),
                count=len(self._items),
            )
        )


def stored_count(link: Link, kind: int, tries: int = 4) -> int | None:
    """Open a download. Unless it is read to its end, `end_download` must follow."""
    request = "mission_request_list", kind
    reply = link.ask(lambda: link.send(*request), ["MISSION_COUNT"], lambda got: got.mission_type == kind, tries)
    return None if reply is None else int(reply.count)


def end_download(link: Link, kind: int) -> None:
    link.send("mission_ack", _ACCEPTED, kind)


def _stored_item(link: Link, kind: int, index: int) -> Item:
    def is_it(reply: Message) -> bool:
        return bool(reply.seq == index and reply.mission_type == kind)

    got = link.ask(lambda: link.send("mission_request_int", index, kind), ["MISSION_ITEM_INT"], is_it, 8)
    if not got:
        raise _GaveUpError(Fault("read_back_failed", "reading back, no answer came for item {item}", item=index))
    params = (got.param1, got.param2, got.param3, got.param4)
    frame = _INTEGER_FRAMES.get(got.frame, got.frame)
    return Item(got.command, params, frame, got.x * 1e-7, got.y * 1e-7, got.z)


def _download(link: Link, kind: int) -> list[Item]:
    count = stored_count(link, kind, 8)
    if count is None:
        raise TransferError(Fault("read_back_failed", "reading back, no answer came for the count"))
    items = [_stored_item(link, kind, index) for index in range(count)]
    end_download(link, kind)
    return items


def _is_arrival(link: Link, index: int) -> bool:
    """Tell whether an item begins what all returns jump to, which follows the end of the mission's own flight."""
    ends = (Command.JUMP, Command.LOITER_UNLIMITED, Command.RETURN_TO_LAUNCH)
    return index > 1 and _stored_item(link, MISSION, index - 1).command in ends


def is_past_land_start(link: Link, current: int | None) -> bool:
    """Tell whether the current item is in a landing or escape sequence, which ArduPlane flies in its mission mode."""
    if current is None or (count := stored_count(link, MISSION)) is None:
        return False
    last = _stored_item(link, MISSION, count - 1) if count else None
    if last and last.command == Command.JUMP and last.params[1] < 0 and _is_arrival(link, int(last.params[0])):
        is_past = current >= last.params[0] or _stored_item(link, MISSION, current).is_landing
    else:
        indices = range(max(count - _LONGEST_SEQUENCE, 0), min(current + 1, count))
        is_past = any(_stored_item(link, MISSION, index).command == Command.LAND_START for index in indices)
    end_download(link, MISSION)
    return is_past


def _as_arduplane_keeps(item: Item) -> Item:
    """Return an item as it will read back. Of a timed loiter's radius, ArduPlane keeps only the sign."""
    if item.command != Command.LOITER_TIME:
        return item
    seconds, _, radius, from_exit = item.params
    return replace(item, params=(seconds, 0.0, math.copysign(1, radius), from_exit))


def _difference(sent: Item, stored: Item, kind: int) -> str:
    checks: list[tuple[str, float, float, float]] = [("command", sent.command, stored.command, 0.0)]
    if sent.frame != Frame.NO_PLACE:
        checks += [("latitude", sent.lat, stored.lat, 1.5e-7), ("longitude", sent.lon, stored.lon, 1.5e-7)]
        if kind == MISSION:
            checks += [("frame", sent.frame, stored.frame, 0), ("altitude", sent.altitude, stored.altitude, 0.05)]
    params = {f"param{k + 1}": k for k in _COMPARED.get(sent.command, ())}
    checks += [(name, sent.params[k], stored.params[k], 0.011) for name, k in params.items()]
    for name, wanted, got, tolerance in checks:
        # Parameters travel as 32-bit floats. PX4 gives a waypoint its own acceptance radius if we do not.
        is_close = math.isclose(wanted, got, rel_tol=1e-7 if name in params else 0, abs_tol=tolerance)
        if not is_close and (wanted or sent.command != Command.WAYPOINT or name != "param2"):
            return f"{name} {got:.10g}, not {wanted:.10g}"
    return ""


def _store(link: Link, items: Sequence[Item], kind: int, first_compared: int) -> None:
    doubt = _Upload(link, items, kind).run()
    try:
        stored = _download(link, kind)
        if len(stored) != len(items):
            raise TransferError(
                Fault(
                    "read_back_differs",
                    "the autopilot holds {held} items, not {count}",
                    held=len(stored),
                    count=len(items),
                )
            )
        for index in range(first_compared, len(items)):
            if difference := _difference(items[index], stored[index], kind):
                raise TransferError(
                    Fault(
                        "read_back_differs",
                        "item {item} reads back with {difference}",
                        item=index,
                        difference=difference,
                    )
                )
    except TransferError as error:
        if doubt is None:
            raise
        (fault,) = error.refusals
        raise type(error)(changed(fault, wording="{doubt}; " + fault.wording, doubt=doubt)) from None


def with_outcome(error: PlannerError, outcome: str, typed: str = "") -> Fault:
    """Return an error's fault, followed by a sentence on the state that the aircraft is left in."""
    fault = error.refusals[0]
    if fault.typed:
        return changed(fault, typed=fault.typed + ". " + outcome + typed)
    return changed(fault, wording=fault.wording + ". " + outcome, typed=typed)


def _store_patiently(
    link: Link, items: Sequence[Item], kind: int, first_compared: int, outcome: str, typed: str = ""
) -> None:
    for attempts_left in reversed(range(_ATTEMPTS)):
        try:
            _store(link, items, kind, first_compared)
            return
        except TransferError as error:
            if not (attempts_left and isinstance(error, _GaveUpError)):
                raise TransferError(with_outcome(error, outcome, typed)) from None


def store_fence(link: Link, items: Sequence[Item]) -> None:
    _store_patiently(
        link, items, FENCE, 0, "That was the fence; the mission was not sent", ". --no-fence leaves it out"
    )


def store_mission(link: Link, autopilot: Autopilot, items: Sequence[Item]) -> int:
    """Return how many items the autopilot holds, once they have read back as sent."""
    if autopilot.is_ardupilot:
        items = [_as_arduplane_keeps(item) for item in items]
    if not autopilot.stores_home:
        items = [
            replace(item, params=(item.params[0] - 1, *item.params[1:])) if item.command == Command.JUMP else item
            for item in items[1:]
        ]
        count = stored_count(link, MISSION)
        end_download(link, MISSION)
        if count == len(items):
            # PX4 ignores the mission that it already has: it would keep its laps flown, and give no verdict.
            link.ask(lambda: link.send("mission_clear_all", MISSION), ["MISSION_ACK"], lambda _: True)
    link.texts = []
    # ArduPilot replaces item 0 with its own home.
    first_compared = 1 if autopilot.stores_home else 0
    outcome = "It may now hold a partial or altered mission: do not fly it"
    _store_patiently(link, items, MISSION, first_compared, outcome)
    return len(items)
