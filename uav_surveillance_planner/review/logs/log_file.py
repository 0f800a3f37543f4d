"""Opens a log of any kind, by what it holds."""

import contextlib
import gzip
import io
import math
import tempfile
import zlib
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from ...faults import Fault, Figure
from ...geometry.geodesy import LocalFrame
from ...values import limits
from ...values import validation as check
from ...values.errors import InputError, LimitError, PlannerError
from ...values.mission_parts import Target
from ..recording import GAP_SECONDS, Recording
from . import dataflash, telemetry, ulog
from .cameras import of_one_camera
from .joining import joined
from .recordings import NO_POSITIONS, recording_of
from .series import Series
from .stays import Boot, Stay, boot_of

NOT_A_LOG = Fault("not_a_log", "is not a flight log; give ArduPilot's .BIN, PX4's .ulg or a ground station's .tlog")
_GZIP = b"\x1f\x8b"
_CHUNK = 2**16


def _head(path: Path) -> bytes:
    if path.exists() and not path.is_file():
        raise InputError(Fault("log_unreadable", "is not a file"))
    _check_size(path.stat().st_size)
    with path.open("rb") as file:
        return file.read(16)


def _check_size(size: int) -> None:
    if size > limits.LOG_BYTES:
        raise LimitError(
            Fault(
                "log_too_large", "the log is over the limit of {limit}", limit=Figure(limits.LOG_BYTES // 2**20, "MiB")
            )
        )


@contextlib.contextmanager
def _unpacked(path: Path) -> Iterator[Path]:
    if not _head(path).startswith(_GZIP):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        with gzip.open(path) as packed, Path(folder, "log").open("wb") as plain:
            try:
                while chunk := packed.read1(_CHUNK):
                    plain.write(chunk)
                    _check_size(plain.tell())
            except (EOFError, zlib.error, gzip.BadGzipFile):
                check.notice(Fault("log_damaged", "is cut off or damaged, and is judged as far as it goes"))
        yield Path(folder, "log")


def _is_telemetry(head: bytes) -> bool:
    return bool(telemetry.FRAME_START.match(head, telemetry.STAMP_BYTES))


def is_log(path: Path) -> bool:
    """Tell whether a file begins as a log does, or is packed. One that cannot be read is left to `read_boots`."""
    try:
        head = _head(path)
    except (OSError, InputError):
        return not path.is_dir()
    return head.startswith((_GZIP, dataflash.MAGIC, ulog.MAGIC)) or _is_telemetry(head)


def _read(path: Path, found: list[Series]) -> None:
    head = _head(path)
    if head.startswith(dataflash.MAGIC):
        dataflash.read_dataflash(path, found)
    elif head.startswith(ulog.MAGIC):
        found.append(ulog.read_ulog(path))
    elif _is_telemetry(head):
        found += telemetry.read_telemetry(path)
    else:
        raise InputError(NOT_A_LOG)


def _series_in(path: Path) -> list[Series]:
    found: list[Series] = []
    try:
        # The libraries print their complaints, which would mix with the results.
        with _unpacked(path) as plain, contextlib.redirect_stdout(io.StringIO()):
            _read(plain, found)
    except OSError as error:
        raise InputError(
            Fault("log_unreadable", "cannot be read: {cause}", cause=str(error.strerror or error))
        ) from None
    except PlannerError:
        raise
    except Exception as error:  # They raise whatever a damaged byte leads to.
        if not any(series.places for series in found):
            raise InputError(
                Fault("log_unreadable", "is too damaged to read ({cause})", cause=type(error).__name__)
            ) from None
        check.notice(Fault("log_damaged", "is damaged, and is judged as far as it goes"))
    return [series for series in found if series.places]


def system_unclear(heard: list[int]) -> Fault:
    """Return the refusal of a ground station's log that does not hold just the aircraft that is wanted."""
    return Fault(
        "system_unclear",
        "holds positions from system {heard}",
        typed="; choose one with --system",
        heard=" and ".join(map(str, heard)),
        systems=heard,
    )


def _chosen_systems(found: list[Series], systems: Collection[int] | None) -> list[int | None]:
    heard = sorted({series.system for series in found if series.system is not None})
    if not heard:
        return [None]
    chosen = [system for system in heard if systems is None or system in systems]
    if not chosen or (systems is None and len(heard) > 1):
        raise InputError(system_unclear(heard))
    return [*chosen]


def _from(boots: list[Series], since: float) -> list[Series]:
    """Skip the first seconds of a log. They are counted on across a restart."""
    if not since:
        return boots
    kept = [series.between(since, math.inf) for series in boots[:1]]
    for before, series in pairwise(boots):
        since -= before.places[-1][0] + 2 * GAP_SECONDS - series.places[0][0]
        kept.append(series.between(since, math.inf))
    return kept


def read_boots(
    path: Path, frame: LocalFrame, systems: Collection[int] | None, since: float, camera: int | None
) -> list[Boot]:
    """Return what a log holds from `since` seconds on, with the pictures of one camera.

    Of a ground station's log, the aircraft with these `systems` are read. With None, it must hold only one.
    """
    with check.in_file(path):
        found = _series_in(path)
        boots = []
        for system in _chosen_systems(found, systems):
            own = of_one_camera(_from([series for series in found if series.system == system], since), camera)
            boots += [boot_of(str(path), position, series, frame) for position, series in enumerate(own)]
        if not any(boots):
            raise InputError(NO_POSITIONS)
        return [boot for boot in boots if boot]


def read_log(
    path: Path, frame: LocalFrame, system: int | None, since: float, aimed: Sequence[Target] = ()
) -> Recording:
    """Return all that a log holds from `since` seconds on as one flight, whatever plan it flew."""
    boots = read_boots(path, frame, None if system is None else [system], since, None)
    with check.in_file(path):
        series = joined([Stay(boot, -math.inf, math.inf) for boot in boots]).series
        return recording_of(series, frame, f"flown as logged in {path.name}", aimed)
