"""Small files of the kinds that people drop on the editor, placed round the launch of `editors.MISSION`."""

import io
import json

import numpy as np
import openpyxl
import rasterio
from hills import write_raster

LAT, LON = 47.39, 8.54
SITES = b"name,lat,lon,loops\nA,47.395,8.55,\n007,47.397,8.553,2\n"
PYLONS = b"name,lat,lon\n" + b"".join(b"P%d,%.4f,%.4f\n" % (k, 47.393 + k / 2000, 8.545 + k / 400) for k in range(1, 6))


def square(north, east, half=0.001):
    """Return a ring of longitudes and latitudes, whose middle is some degrees from the launch."""
    corners = [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]
    return [[round(LON + east + 1.5 * half * x, 6), round(LAT + north + half * y, 6)] for x, y in corners]


def geojson(rings):
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
        for name, ring in rings.items()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def unnamed_kml(*rings):
    outlines = (" ".join(f"{lon},{lat}" for lon, lat in ring) for ring in rings)
    ring = "<Placemark><Polygon><outerBoundaryIs><LinearRing><coordinates>{}</coordinates></LinearRing>"
    marks = "".join(ring.format(outline) + "</outerBoundaryIs></Polygon></Placemark>" for outline in outlines)
    return f"<kml><Document>{marks}</Document></kml>".encode()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in [("name", "lat", "lon"), *rows]:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def ground(folder, west=LON - 0.05, cells=200, **more):
    """Return a GeoTIFF a tenth of a degree wide, which rises from 400 to 420 and states no unit."""
    heights = np.tile(np.linspace(400, 420, cells, dtype="float32"), (cells, 1))
    transform = rasterio.Affine(0.1 / cells, 0, west, 0, -0.1 / cells, LAT + 0.05)
    path = write_raster(folder / "made.tif", heights, "EPSG:4326", transform, **more)
    data = path.read_bytes()
    path.unlink()
    return data


ZONES = geojson({"quarry": square(0.012, 0.004), "school": square(-0.006, 0.01)})
FIELDS = geojson({"estate": square(0, 0, 0.02), "village": square(-0.008, -0.008)})
TWO_SHEETS = workbook(Sites=[("A", 47.395, 8.55), ("B", 47.397, 8.553)], Masts=[("mast", 47.38, 8.53)])
