"""What a user says about the logs or the pictures that are to be reviewed."""

import re
from dataclasses import dataclass

from ...faults import Fault
from ...review.outcome import FIELD_OF_VIEW
from ...values import validation as check
from ...values.errors import InputError

DATUMS = ("sea", "launch", "planned")
ALL_DAYS = "all"


@dataclass(frozen=True)
class Choices:
    """The keyword arguments of `review_flight`, checked."""

    system: int | None = None
    since: float = 0.0
    field_of_view: float = FIELD_OF_VIEW
    require_pictures: bool = False
    camera: int | None = None
    heights: str | float | None = None
    crs: str | None = None
    day: str | None = None

    def __post_init__(self) -> None:
        check.angle("field_of_view", self.field_of_view, 0.1, 360)
        check.store(self, since=check.number("since", self.since, 0))
        if self.system is not None:
            check.store(self, system=check.whole("system", self.system, 1, 255))
        if self.camera is not None:
            check.store(self, camera=check.whole("camera", self.camera, 1, 255))
        if not isinstance(self.heights, str):
            check.store(self, heights=check.optional_number("heights", self.heights, -1e4, 1e4))
        elif self.heights not in DATUMS:
            raise InputError(
                Fault(
                    "review_choice_wrong",
                    "heights must be {datums} or a number, not {given}",
                    datums=DATUMS,
                    given=check.shown(self.heights),
                    choice="heights",
                )
            )
        check.instance("crs", self.crs, str, type(None))
        check.instance("day", self.day, str, type(None))
        if self.day is not None and not re.fullmatch(rf"\d{{4}}-\d\d-\d\d|{ALL_DAYS}", self.day):
            raise InputError(
                Fault(
                    "review_choice_wrong",
                    "day must be a date such as 2025-06-30, or all, not {given}",
                    given=check.shown(self.day),
                    choice="day",
                )
            )
