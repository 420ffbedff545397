"""How the ensemble decoder spends its frames, and when it stops. Distances are squared, over the lattice's least."""

import math
from dataclasses import dataclass
from typing import NamedTuple

ROUND_LANES = 32


class Rung(NamedTuple):
    """So many rounds. Each lane takes the best of `frames` at level 0, and of `tries` orders at each node RM(r, k)."""

    rounds: int
    frames: int
    nodes: tuple[tuple[int, int, int], ...] = ()  # (r, k, tries)

    def tries(self, r: int, k: int) -> int:
        return next((tries for *node, tries in self.nodes if node == [r, k]), 1)

    def cost(self, m: int) -> int:
        """The frames of a plain pass that take as long as one round, from a count of loads and operations."""

        def node(rung: Rung, r: int, k: int) -> int:
            if r in (1, k - 1):
                return (k + 6 if r == 1 else 9) << k
            tries = rung.tries(r, k)
            once = (5 << k) + node(rung, r - 1, k - 1) + node(rung, r, k - 1)
            return once if tries == 1 else tries * (once + (7 << k))

        def whole(rung: Rung) -> int:
            twigs = (rung.frames - 1) * (m + 2) + min(rung.frames - 1, ROUND_LANES // 2) * 4
            return ((2 * m + twigs) << m) + sum((7 << m) + node(rung, r, m) for r in range(1, m, 2))

        return round(ROUND_LANES * whole(self) / whole(Rung(0, 1)))


class Verdict(NamedTuple):
    """A best point closer than `below` needs `patience` idle rounds near it, and so many `arrivals` from afar."""

    below: float
    patience: int
    arrivals: int


@dataclass(frozen=True)
class Plan:
    """The opening is `opening_frames` plain passes. It ends a row whose best point has been found k times and is
    closer than the k-th of `stop_below`. Other rows go up the `ladder`, whose last rung has no end.

    A round's best point climbs if it is closer than `gate`: `near` rounds search from the target moved `shrink`
    256ths of the way to it, until `patience` of them in a row find nothing closer. A new best point goes on
    at `confirming_shrink`, and the `verdicts` decide.
    """

    max_frames: int
    opening_frames: int
    stop_below: tuple[float, ...]
    ladder: tuple[Rung, ...]
    near: Rung
    gate: float
    patience: int
    shrink: int
    confirming_shrink: int
    verdicts: tuple[Verdict, ...]


def in_pass_units(distance: float, n: int) -> int:
    """A distance as the integer that a pass would give for it."""
    unit = 2 ** (16 - (n.bit_length() - 1) // 2)  # The period 2^(m/2) of the lattice spans 16 bits.
    return 2**63 if distance == math.inf else math.floor(distance * (n / 2) * unit**2)
