import enum
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from numpy.typing import NDArray

_Rows: TypeAlias = NDArray[Any]
_Tiers: TypeAlias = Sequence[tuple[float, int]]

class Reason(enum.Enum):
    BAD_VALUE = ...
    TOO_MANY_POINTS = ...
    LISTS_TOO_LONG = ...
    TOO_MUCH_WORK = ...

class Refusal(Exception):
    args: tuple[Reason, int]

class Context:
    def __init__(
        self,
        rotated: bool,
        scale: float,
        limit: float,
        threads: int,
        default_threads: Callable[[], int],
        poll: Callable[[], None],
    ) -> None: ...

class SearchLimits:
    def __init__(self, max_held: int, max_work: int) -> None: ...

class UnfitArray(Exception): ...

class Rung:
    def __init__(self, rounds: int, cost: int, frames: int, nodes: Sequence[tuple[int, int, int]]) -> None: ...

class Verdict:
    def __init__(self, below: int, patience: int, arrivals: int) -> None: ...

class EnsemblePlan:
    def __init__(
        self,
        seed: int,
        max_frames: int,
        opening_frames: int,
        stop_below: Sequence[int],
        signs: _Rows,
        block_orders: _Rows,
        ladder: Sequence[Rung],
        near: Rung,
        gate: int,
        patience: int,
        shrink: int,
        confirming_shrink: int,
        verdicts: Sequence[Verdict],
    ) -> None: ...

class InstructionSet:
    @property
    def name(self) -> str: ...
    def bounded(self, context: Context, y: _Rows, x: _Rows) -> None: ...
    def trellis(self, context: Context, y: _Rows, x: _Rows) -> None: ...
    def list(self, context: Context, y: _Rows, x: _Rows, tiers: _Tiers, limits: SearchLimits) -> None: ...
    def improve(self, context: Context, y: _Rows, x: _Rows, limits: SearchLimits) -> None: ...
    def ensemble(self, context: Context, y: _Rows, x: _Rows, plan: EnsemblePlan) -> int: ...
    def candidates(self, context: Context, y: _Rows, tiers: _Tiers, limits: SearchLimits) -> _Rows: ...
    def ball(
        self, context: Context, y: _Rows, squared_radius: float, max_points: int, limits: SearchLimits
    ) -> _Rows: ...
    def propose(
        self, key: int, first: int, step: float, deviation: float, u: _Rows, guides: _Rows | None, moved: _Rows
    ) -> None: ...
    def send(
        self,
        key: int,
        numbers: _Rows,
        drawn: _Rows,
        rotated: bool,
        scale: float,
        gain: float,
        noise: _Rows,
        sent: _Rows,
        y: _Rows,
    ) -> None: ...
    def judge(self, scale: float, found: _Rows, sent: _Rows, errors: _Rows, failed: _Rows) -> None: ...
    def adopt(
        self,
        u: _Rows,
        points: _Rows,
        errors: _Rows,
        offered_u: _Rows,
        offered_points: _Rows,
        offered_errors: _Rows,
        failed: _Rows,
        keeps_errors: bool,
    ) -> int: ...
    def to_points(self, rotated: bool, scale: float, z: _Rows, x: _Rows) -> int: ...
    def to_coordinates(
        self,
        rotated: bool,
        scale: float,
        absolute: float,
        relative: float,
        limit: float,
        x: _Rows,
        z: _Rows | None,
        is_point: _Rows,
    ) -> None: ...

def usable_instruction_sets() -> list[InstructionSet]: ...
def draw_words(key: int, first: int, out: _Rows) -> None: ...
def draw_points(key: int, first: int, rotated: bool, scale: float, out: _Rows) -> None: ...
def add_noise(key: int, first: int, deviation: float, sent: _Rows, out: _Rows) -> None: ...
