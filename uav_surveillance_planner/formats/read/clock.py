"""A mission's keys that say when: `start_time`, `time_margin`, `land_by` and each target's `window`."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from ...faults import Fault, Subject
from ...values import limits
from ...values import validation as check
from ...values.clock import AUTOMATIC_TIME_MARGIN, MOST_TIME_MARGIN, Window, checked_windows, seconds_text
from ...values.errors import InputError
from ...values.mission import Mission
from .values.documents import Bare
from .values.fields import Fields, as_number, is_null
from .values.numbers import tidy
from .values.times import (
    ClockTime,
    TypedTime,
    clock_time_in,
    parse_time,
    refuse_local_forms,
)
from .values.windows import Clock, is_any_time, window_ends


def _start_time(value: Any) -> datetime:
    text = value.isoformat() if isinstance(value, datetime) else str(value)
    typed = clock_time_in(text)
    if typed is None or typed.day is None or typed.other_day:
        refuse_local_forms("start_time", text)
        complaint = "must be a date and a time with its zone, such as 2027-06-01 13:00+02:00, not {given}"
        raise InputError(check.wrong("bad_time", "start_time", complaint, given=check.shown(value)))
    moment = typed.on(typed.day, None)
    if typed.zone is None:
        local = moment.astimezone().isoformat()
        raise InputError(
            check.wrong(
                "time_zone_needed",
                "start_time",
                "has no time zone, which a flight's log is read by; in this computer's zone it is {local}",
                remedies=check.remedies_here({"start_time": local}),
                local=local,
            )
        )
    return moment


def clock_in(fields: Fields, faults: check.Faults) -> Clock:
    """Return a mission's clock. What is wrong with its `start_time` goes to `faults`."""
    if "start_time" not in fields:
        return Clock(refusal=fields.refused.get("start_time"))
    try:
        return Clock(_start_time(fields["start_time"]))
    except InputError as error:
        faults.add(error)
        return Clock(refusal=error.refusals[0])


def time_margin_in(fields: Fields) -> float:
    """Read a share, a percentage such as "5%", or `auto`."""
    text = tidy(str(fields["time_margin"])).lower()
    if text == "auto":
        return AUTOMATIC_TIME_MARGIN
    if text.endswith("%"):
        return as_number("time_margin", Bare(text[:-1]), 0, 100 * MOST_TIME_MARGIN) / 100
    share = as_number("time_margin", fields["time_margin"], 0)
    if share > MOST_TIME_MARGIN:
        complaint = "is a share of the time aloft, such as 0.05 or 5%, and at most {high}, not {given}"
        raise InputError(check.wrong("out_of_range", "time_margin", complaint, high=MOST_TIME_MARGIN, given=share))
    return share


def clock_key_reads(fields: Fields, clock: Clock) -> dict[str, Callable[[], Any]]:
    """Return a reader for each of the clock's arguments of a `Mission` that its keys give."""
    reads: dict[str, Callable[[], Any]] = {
        "start_time": lambda: clock.start_time,
        "time_margin": lambda: time_margin_in(fields),
        "land_by": lambda: clock.seconds("land_by", parse_time("land_by", fields["land_by"])),
        "elapsed": lambda: as_number("elapsed", fields["elapsed"], -limits.SECONDS, limits.SECONDS),
    }
    return {key: read for key, read in reads.items() if key in fields}


def _typed_end(value: Any) -> TypedTime | None:
    if isinstance(value, ClockTime):
        return value
    return None if is_null(value) else parse_time("window", value)


def windows_in(fields: Fields, clock: Clock) -> tuple[Window, ...]:
    if "window" not in fields or is_any_time(fields["window"]):
        return ()
    with check.in_field("window"):
        pairs = window_ends(fields["window"], clock)
        return checked_windows([clock.window(_typed_end(opening), _typed_end(closing)) for opening, closing in pairs])


def check_time_is_left(mission: Mission) -> None:
    """Refuse a new mission whose time is over before it begins. An optional target that has closed is only a notice.

    A replan's own mission may well have such windows, since its time zero is its start.
    """
    if mission.elapsed:
        return
    zero = mission.start_time.isoformat(" ") if mission.start_time else "0 s"
    refusals = []
    if mission.land_by is not None and mission.land_by <= 0:
        wording = "{key.land_by} is {time}, which is not after time zero, {zero}"
        time = seconds_text(mission.start_time, mission.land_by)
        refusals.append(Fault("window_closed", wording, path=("land_by",), time=time, zero=zero))
    for target in mission.targets:
        if not target.windows or target.windows[-1][1] > 0 or target.priority == 0:
            continue
        fault = Fault(
            "window_closed",
            "target {name}: its {key.window} closes at {time}, which is not after time zero, {zero}{advice}",
            subjects=[Subject("target", target.name)],
            path=("targets",),
            name=check.shown(target.name),
            time=seconds_text(mission.start_time, target.windows[-1][1]),
            zero=zero,
            advice="; write an afternoon like 14:30, and give a later day its date" if mission.start_time else "",
        )
        if target.priority is None:
            refusals.append(fault)
        else:
            check.notice(fault)
    if refusals:
        raise check.refusal_of(refusals)
