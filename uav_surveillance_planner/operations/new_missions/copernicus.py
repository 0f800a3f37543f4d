"""Downloads and keeps tiles of the Copernicus DEM, from its buckets in the Registry of Open Data on AWS.

The addresses follow https://copernicus-dem-30m.s3.amazonaws.com/readme.html.
"""

import http
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import urlsplit

import numpy as np

from ...elevation.credits import GLO_30_NOTICE, GLO_90_NOTICE
from ...faults import Fault
from ...formats.files import write_atomically
from ...values.errors import InputError, TransferError

if TYPE_CHECKING:
    from requests import Response

CREDIT = GLO_30_NOTICE
MIRROR_VARIABLE = "UAV_TOUR_TERRAIN_SERVER"
_MOST_BYTES = 200 * 2**20
_CHUNK_BYTES = 2**16
_TIMEOUT_SECONDS = 60
_PASSING_FAULTS = (429, 500, 502, 503, 504)
_RETRIES = 5
# The first retry is made at once, and the pauses before the others double from twice this.
_BACKOFF_SECONDS = 1.0
_CELLS_A_DEGREE = 3600


class Product(NamedTuple):
    """One resolution of the DEM. `code` is its cells' size in tenths of an arc second."""

    bucket: str
    code: int


_GLO_30 = Product("copernicus-dem-30m", 10)
_GLO_90 = Product("copernicus-dem-90m", 30)


class Square(NamedTuple):
    """One degree of the Earth, by its south-west corner."""

    south: int
    west: int

    @property
    def name(self) -> str:
        lat = f"{'N' if self.south >= 0 else 'S'}{abs(self.south):02d}"
        lon = f"{'E' if self.west >= 0 else 'W'}{abs(self.west):03d}"
        return f"{lat}_00_{lon}_00"

    @property
    def title(self) -> str:
        """Its south-west corner, such as "46° N 8° E"."""
        lat = f"{abs(self.south)}° {'N' if self.south >= 0 else 'S'}"
        lon = f"{abs(self.west)}° {'E' if self.west >= 0 else 'W'}"
        return f"{lat} {lon}"

    def tile_name(self, product: Product) -> str:
        return f"Copernicus_DSM_COG_{product.code}_{self.name}_DEM"


def _host_of(address: str) -> str:
    """Return an address's host and port, without any user or password."""
    return urlsplit(address).netloc.rpartition("@")[2]


def _check_tile(data: bytes, square: Square, address: str) -> None:
    """Refuse a download that is not the square's ground, such as an error page or a part of the file."""
    import rasterio

    try:
        with rasterio.MemoryFile(data) as memory, memory.open(driver="GTiff") as tile:
            tile.read(1)
            west, south, east, north = tile.bounds
    except (rasterio.errors.RasterioError, OSError, ValueError):
        raise TransferError(
            Fault("download_damaged", "{address} did not give a whole elevation file; try again", address=address)
        ) from None
    middle_lon = (west + east) / 2
    middle_lat = (south + north) / 2
    if not (square.west < middle_lon < square.west + 1 and square.south < middle_lat < square.south + 1):
        raise TransferError(Fault("download_damaged", "{address} gave the ground of another place", address=address))


def _sea_tile(square: Square) -> bytes:
    """Return a tile of zeros on GLO-30's own lattice, whose first cell's middle is the north-west corner."""
    import rasterio

    cell = 1 / _CELLS_A_DEGREE
    transform = rasterio.Affine(cell, 0, square.west - cell / 2, 0, -cell, square.south + 1 + cell / 2)
    shape = {"width": _CELLS_A_DEGREE, "height": _CELLS_A_DEGREE, "count": 1, "dtype": "int16"}
    with rasterio.MemoryFile() as memory:
        with memory.open("GTiff", crs="EPSG:4326", transform=transform, compress="deflate", **shape) as tile:
            tile.write(np.zeros((_CELLS_A_DEGREE, _CELLS_A_DEGREE), np.int16), 1)
        return bytes(memory.read())


class TileStore:
    """A folder of tiles, filled from the service as they are asked for.

    `server` is the address of a mirror, under which each bucket is a folder. Without it, the environment may name one.
    `tell` is given each step. `follow` is given a file's bytes so far and its size, or 0, and may raise to stop it.
    """

    def __init__(
        self,
        folder: Path | None,
        server: str | None,
        tell: Callable[[str], None],
        follow: Callable[[int, int], None] | None = None,
    ) -> None:
        named_by = "--server"
        if server is None:
            server = os.environ.get(MIRROR_VARIABLE) or None
            named_by = MIRROR_VARIABLE
        if server is not None and not re.match(r"https?://[^/\s]+", server):
            raise InputError(
                Fault(
                    "mirror_not_an_address",
                    "{option} must begin with http:// or https://, not {address}",
                    option=named_by,
                    address=repr(server),
                )
            )
        cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        self.folder = (folder or cache / "uav_surveillance_planner_terrain").absolute()
        self.warnings: list[Fault] = []
        self._server = server
        self._tell = tell
        self._follow = follow
        self._land: set[str] = set()

    @property
    def hosts(self) -> list[str]:
        """The hosts that it may ask. Any after the first is asked only about a square that the first lacks."""
        addresses = [self._address(product, "") for product in (_GLO_30, _GLO_90)]
        return list(dict.fromkeys(map(_host_of, addresses)))

    def _address(self, product: Product, key: str) -> str:
        if self._server:
            return f"{self._server.rstrip('/')}/{product.bucket}/{key}"
        return f"https://{product.bucket}.s3.amazonaws.com/{key}"

    def _fetch(self, address: str) -> bytes | None:
        """Return a file's content, or None if the service says that there is no such file."""
        import requests
        import urllib3

        # The service answers 503 to slow a client down. An address that cannot be reached is given up sooner.
        retry = urllib3.Retry(
            total=_RETRIES,
            connect=1,
            status_forcelist=_PASSING_FAULTS,
            backoff_factor=_BACKOFF_SECONDS,
            respect_retry_after_header=False,
            raise_on_status=False,
        )
        try:
            with requests.Session() as session:
                for scheme in ("http://", "https://"):
                    session.mount(scheme, requests.adapters.HTTPAdapter(max_retries=retry))
                with session.get(address, timeout=_TIMEOUT_SECONDS, stream=True) as reply:
                    if reply.status_code == http.HTTPStatus.NOT_FOUND:
                        return None
                    return self._content(reply, address)
        except requests.exceptions.ChunkedEncodingError:
            raise TransferError(
                Fault("download_damaged", "the download of {address} was cut short; try again", address=address)
            ) from None
        except (requests.RequestException, ValueError) as error:
            raise TransferError(
                Fault(
                    "server_unreachable",
                    "cannot download from {host}; check that this computer is online, and try again",
                    typed=" ({cause})",
                    host=_host_of(address),
                    cause=str(error),
                )
            ) from None

    def _content(self, reply: "Response", address: str) -> bytes:
        if not reply.ok:
            raise TransferError(
                Fault(
                    "download_refused",
                    "{address} answered {status} {reason}",
                    address=address,
                    status=reply.status_code,
                    reason=reply.reason,
                )
            )
        stated = reply.headers.get("content-length", "")
        size = int(stated) if stated.isdecimal() else 0
        data = bytearray()
        for chunk in reply.iter_content(_CHUNK_BYTES):
            data += chunk
            if len(data) > _MOST_BYTES:
                raise TransferError(
                    Fault(
                        "download_damaged",
                        "{address} is over the limit of {limit} MiB",
                        address=address,
                        limit=_MOST_BYTES // 2**20,
                    )
                )
            if self._follow:
                self._follow(len(data), size)
        return bytes(data)

    def _download(self, square: Square, product: Product) -> Path | None:
        name = square.tile_name(product)
        address = self._address(product, f"{name}/{name}.tif")
        self._tell(f"downloading {address}")
        data = self._fetch(address)
        if data is None:
            return None
        _check_tile(data, square, address)
        path = self.folder / f"{name}.tif"
        write_atomically(path, data)
        return path

    def _has_land(self, square: Square) -> bool:
        """Return whether a square has land, by GLO-90's list. GLO-30's leaves out some countries too."""
        if not self._land:
            address = self._address(_GLO_90, "tileList.txt")
            self._land = set(re.findall(r"Copernicus_DSM_COG_\w+_DEM", (self._fetch(address) or b"").decode("latin-1")))
            if not self._land:
                raise TransferError(
                    Fault(
                        "tile_missing",
                        "{square} has no tile, and {address} does not say whether it is sea",
                        square=square.name,
                        address=address,
                    )
                )
        return square.tile_name(_GLO_90) in self._land

    def _paths(self, square: Square) -> tuple[Path, Path, Path]:
        """Return where a square's file is if it is GLO-30's, GLO-90's, or one of sea."""
        fine, coarse = (self.folder / f"{square.tile_name(product)}.tif" for product in (_GLO_30, _GLO_90))
        return fine, coarse, self.folder / f"Sea_{square.name}.tif"

    def kept(self, square: Square) -> Path | None:
        """Return the file of one square, if it is here already."""
        return next((path for path in self._paths(square) if path.is_file()), None)

    def tile(self, square: Square) -> Path:
        """Return the file of one square, which is downloaded unless it is here already."""
        _, coarse, sea = self._paths(square)
        path = self.kept(square) or self._download(square, _GLO_30)
        if path is None and not self._has_land(square):
            path = sea
            write_atomically(sea, _sea_tile(square))
        path = path or self._download(square, _GLO_90)
        if path is None:
            raise TransferError(
                Fault("tile_missing", "the service lists {square} as land, but has no tile for it", square=square.name)
            )
        if path == coarse:
            self.warnings.append(
                Fault(
                    "tile_is_coarse",
                    "GLO-30 is not public for {square}, so it has GLO-90's cells of 90 m. {credit}",
                    square=square.name,
                    credit=GLO_90_NOTICE,
                )
            )
        return path
