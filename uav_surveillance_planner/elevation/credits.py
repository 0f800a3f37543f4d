"""The notices that must go with a picture of an elevation file's ground."""

import re
from collections.abc import Mapping

# Articles 6(b) and 6(c) of the Copernicus DEM's licences give these words for data that has been adapted.
_COPERNICUS_NOTICE = (
    "Produced using Copernicus WorldDEM™-{metres} © DLR e.V. 2010-2014 and © Airbus Defence and Space GmbH 2014-2018 "
    "provided under COPERNICUS by the European Union and ESA; all rights reserved. The organisations in charge of the "
    "Copernicus programme by law or by delegation do not incur any liability for any use of the Copernicus "
    "WorldDEM™-{metres}."
)
GLO_30_NOTICE = _COPERNICUS_NOTICE.format(metres=30)
GLO_90_NOTICE = _COPERNICUS_NOTICE.format(metres=90)
# A tile's name gives the size of its cells, in tenths of an arc second.
_COPERNICUS_NAMES = {r"Copernicus_DSM_(COG_)?10_": GLO_30_NOTICE, r"Copernicus_DSM_(COG_)?30_": GLO_90_NOTICE}
_LONGEST_CREDIT = 600


def as_credit(text: str) -> str:
    """Return a file's own words as one printable line, of a length that leaves room for the picture."""
    printable = "".join(character if character.isprintable() else " " for character in text[:_LONGEST_CREDIT])
    return " ".join(printable.split())


def credit_of(name: str, tags: Mapping[str, str]) -> str:
    """Return the notice for a raster with this file name and these tags. It is empty if there is none."""
    for pattern, notice in _COPERNICUS_NAMES.items():
        if re.match(pattern, name):
            return notice
    return as_credit(tags.get("TIFFTAG_COPYRIGHT", ""))
