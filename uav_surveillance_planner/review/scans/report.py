"""What the pictures give of a line or an area, in words."""

from collections.abc import Sequence

from ...geometry.scans.gaps import gaps_in_words
from ...values.mission import Mission
from ...values.mission_parts import Target, extent_in
from ...values.plan import Gap
from ...values.validation import counted, listing
from .overlaps import needed_overlaps
from .quality import LEAST_COVERED, MapQuality, percent


def figures_in_words(target: Target, quality: MapQuality) -> list[str]:
    """Return a phrase for each of the number of pictures, the two overlaps and the resolution."""
    extent = extent_in(target)
    forward, side = extent.overlap
    picture = "sharp picture" if quality.is_mostly_coarse else "picture"
    figures = [f"a place is in {counted(quality.pictures, picture)} (least {quality.least_pictures})"]
    if quality.forward_overlap is not None:
        least = f"least {quality.least_forward_overlap:.0%}"
        pair = quality.least_pair_overlap
        if pair is not None and pair < min(needed_overlaps(extent)[0], (quality.least_forward_overlap or 0) - 0.01):
            least += f", or {pair:.0%} from one picture to the next"
        figures.append(f"forward overlap {quality.forward_overlap:.0%} ({least}; asked {forward:.0%})")
    if quality.side_overlap is not None:
        least = f"least {quality.least_side_overlap:.0%}"
        figures.append(f"side overlap {quality.side_overlap:.0%} ({least}; asked {side:.0%})")
    if quality.resolution and quality.worst_resolution:
        asked = f"; asked {100 * target.resolution:.3g}" if target.resolution else ""
        figures.append(f"{100 * quality.resolution:.3g} cm/px (worst {100 * quality.worst_resolution:.3g}{asked})")
    return figures


def findings_in_words(quality: MapQuality) -> list[str]:
    """Return a line for the plots that fall short, and one for the likely cause, where there are any."""
    lines = []
    if quality.thin_plots:
        lines.append(f"plots with gaps or thin places: {listing(quality.thin_plots)}")
    if quality.causes:
        lines.append(f"likely cause: {'; '.join(quality.causes)}")
    return lines


def scan_lines(
    mission: Mission, target: Target, gaps: Sequence[Gap], quality: MapQuality, *, are_planned: bool
) -> list[str]:
    """Return a report's lines on one line or area. Its pictures `are_planned` if the flight recorded none."""
    name = f"'{target.name}'"
    pictures = "planned pictures" if are_planned else "pictures"
    lines = [f"{pictures} of {name}: {', '.join(figures_in_words(target, quality))}"]
    if max(needed_overlaps(extent_in(target))) > 0:
        lines.append(f"{percent(quality.share)} of {name} has its overlap within 5 points; {LEAST_COVERED:.0%} must")
    if gaps:
        what = "coarse places and gaps" if quality.is_mostly_coarse else "gaps"
        lines.append(f"{what} in {name}: {gaps_in_words(mission, target, gaps)}")
    if quality.stereo_holes:
        lines.append(f"in fewer than two pictures of {name}: {gaps_in_words(mission, target, quality.stereo_holes)}")
    if quality.thin:
        lines.append(f"thin places in {name}: {gaps_in_words(mission, target, quality.thin)}")
    return lines + findings_in_words(quality)
