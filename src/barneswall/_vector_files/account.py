"""What was understood of a file, for the user to check."""

from dataclasses import dataclass, field

_RANGES_SHOWN = 6


@dataclass
class _Lines:
    count: int = 0
    ranges: list[list[int]] = field(default_factory=list)

    def add(self, number: int) -> None:
        self.count += 1
        if self.ranges and number - self.ranges[-1][1] in (0, 1):
            self.count -= number == self.ranges[-1][1]
            self.ranges[-1][1] = number
        elif len(self.ranges) < _RANGES_SHOWN:
            self.ranges.append([number, number])

    def __str__(self) -> str:
        listed = ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in self.ranges)
        more = self.count - sum(last - first + 1 for first, last in self.ranges)
        return f"line {listed} was" if self.count == 1 else f"lines {listed}{f' and {more} more' * bool(more)} were"


class Account:
    """Collects what is set aside, in bounded memory, until it is told."""

    def __init__(self) -> None:
        self._notes: list[str] = []
        self._lines: dict[str, _Lines] = {}

    def note(self, text: str) -> None:
        self._notes.append(text)

    def set_aside(self, line: int, how: str) -> None:
        """`how` completes "line 3 was ..."."""
        self._lines.setdefault(how, _Lines()).add(line)

    def news(self) -> list[str]:
        """All that has not been told yet."""
        told = [*(f"{lines} {how}" for how, lines in self._lines.items()), *self._notes]
        self._notes, self._lines = [], {}
        return told
