"""Pictures of plans and fronts."""

from pathlib import Path

from ..errors import InputError


def picture_format(path: Path) -> str:
    """Return a picture file's format. It is here so that checking a name imports no matplotlib."""
    suffix = path.suffix.lower()
    if suffix not in (".png", ".svg", ".pdf", ".jpg", ".jpeg"):
        raise InputError(f"{path}: a plot's name must end in .png, .svg, .pdf or .jpg")
    return suffix[1:]
