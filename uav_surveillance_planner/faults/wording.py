"""Puts a fault's figures into its wording."""

from collections.abc import Mapping
from string import Formatter
from typing import Any

from .parts import Figure, Key

_KEY_PREFIX = "key."
_UNITS_WITHOUT_SPACE = ("", "°", "%")


class Voice:
    """The keys and units of a mission file. A front end that has words of its own overrides `key` and `figure`."""

    def key(self, key: Key) -> str:
        return key.name.rpartition(".")[2]

    def figure(self, figure: Figure, layout: str) -> str:
        number = format(figure.value, layout or "g")
        if figure.unit in _UNITS_WITHOUT_SPACE:
            return number + figure.unit
        return f"{number} {figure.unit}"

    def value(self, value: Any, layout: str) -> str:
        """Word whatever fills one slot."""
        if isinstance(value, Figure):
            return self.figure(value, layout)
        if isinstance(value, Key):
            return self.key(value)
        if isinstance(value, (list, tuple)):
            return ", ".join(self.value(each, layout) for each in value)
        return format(value, layout)

    def filled(self, wording: str, figures: Mapping[str, Any]) -> str:
        """Return a wording with each `{name}` replaced by that figure, and each `{key.name}` by that key."""
        pieces = []
        for text, name, layout, _ in Formatter().parse(wording):
            pieces.append(text)
            if name is None:
                continue
            if name.startswith(_KEY_PREFIX):
                pieces.append(self.key(Key(name.removeprefix(_KEY_PREFIX))))
            else:
                pieces.append(self.value(figures[name], layout or ""))
        return "".join(pieces)


def literal(text: str) -> str:
    """Return the wording that gives exactly some text."""
    return text.replace("{", "{{").replace("}", "}}")
