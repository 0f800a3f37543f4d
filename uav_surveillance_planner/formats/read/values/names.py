"""Distinct names for things that a file names alike."""

from ....values import limits


class Names:
    """The names that are taken. It numbers any that come again."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def claim(self, wish: str) -> str:
        """Return the wished name, or if that is taken, the same with a number."""
        name = wish
        number = len(self._taken)
        while name in self._taken:
            number += 1
            name = f"{wish[: limits.NAME_CHARACTERS - 10]} ({number})"
        self._taken.add(name)
        return name
