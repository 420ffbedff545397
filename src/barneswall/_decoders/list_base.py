"""What Algorithm 5's kernel and its NumPy version share: the settings."""

from dataclasses import dataclass

from barneswall import _checks
from barneswall._decoders.base import BatchDecoder
from barneswall._lattice import BarnesWall

# A step holds up to 4 * list_size * inner_list_size candidates of n float64 values: at most 1 GiB.
_MAX_LIST_VALUES = 2**25


@dataclass(frozen=True, init=False)
class BaseListDecoder(BatchDecoder):
    """A decoder with a relative squared radius and two list sizes, the paper's by default."""

    delta: float
    list_size: int
    inner_list_size: int

    def __init__(
        self,
        lattice: BarnesWall,
        delta: float | None = None,
        list_size: int | None = None,
        inner_list_size: int | None = None,
    ) -> None:
        super().__init__(lattice)
        n = lattice.dimension
        usual_delta, usual_size = (1 / 2, 1000) if n == 128 else (3 / 8, 10 if n <= 32 else 20)
        delta = usual_delta if delta is None else _checks.real("delta", delta)
        if not 1 / 4 <= delta < 3 / 4:
            raise ValueError(f"delta must be at least 1/4 and below 3/4, not {delta}")
        size = usual_size if list_size is None else _checks.integer("list_size", list_size, 1)
        inner = 4 if inner_list_size is None else _checks.integer("inner_list_size", inner_list_size, 1)
        self._settle(delta=delta, list_size=size, inner_list_size=inner)

        nested = len(self._tiers()) > 1
        if size * (inner if nested else 1) * n > _MAX_LIST_VALUES:
            sizes = "list_size * inner_list_size" if nested else "list_size"
            raise ValueError(
                f"the lists are too big to hold: for {lattice}, {sizes} may be at most {_MAX_LIST_VALUES // n}"
            )

    def _tiers(self) -> list[tuple[float, int]]:
        """(delta, list size) of the outer calls, then of each deeper kind; Algorithm 2 follows the last."""
        tiers: list[tuple[float, int]] = []
        delta = self.delta
        while delta > 1 / 4:
            tiers.append((delta, self.inner_list_size if tiers else self.list_size))
            delta = delta * 2 / 3  # In this order 3/8 gives exactly 1/4.
        return tiers
