"""Looks a finished mission up in the table of parameters."""

from collections.abc import Sequence

from ..export_context import ExportContext
from ..items import Item
from ..parameters import Parameter
from ..parameters.facts import MissionFacts
from ..parameters.table import parameters_for
from ..transits.returns import Return
from .fence import Fence


def parameters_relied_on(
    context: ExportContext, items: Sequence[Item], fence: Fence, failsafe: Return | None
) -> list[Parameter]:
    return parameters_for(MissionFacts(context, items, bool(fence.barriers), failsafe))
