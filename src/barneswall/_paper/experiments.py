"""The curves behind the paper's figures, and how far each preset takes them."""

from dataclasses import dataclass

from barneswall._constellations.voronoi import VoronoiConstellation
from barneswall._decoders.bounded import BoundedDecoder
from barneswall._decoders.default import default_decoder
from barneswall._decoders.list_decoder import ListDecoder
from barneswall._lattice import BarnesWall
from barneswall._simulation.trials import Subject

RATE_PER_DIMENSION = 1e-5  # Where the paper compares schemes.
BITS = 4


@dataclass(frozen=True)
class Experiment:
    """One curve. A preset is (max_errors, max_trials) for each level, or None to leave the curve out."""

    subject: Subject
    levels: tuple[float, ...]
    quick: tuple[int, int] | None = (200, 2 * 10**7)
    full: tuple[int, int] = (2000, 10**8)


def experiments() -> dict[tuple[str, int], Experiment]:
    """By (what is simulated, n), the cheap ones first."""
    bw = {n: BarnesWall(n) for n in (16, 32, 64, 128, 256)}
    levels_16, levels_32 = (2.6, 3.0, 3.4, 3.7, 4.0), (2.0, 2.4, 2.8, 3.1)
    levels_64, snr_64 = (1.1, 1.4, 1.7, 2.0, 2.3, 2.6), (25.7, 26.0, 26.3, 26.6, 26.9, 27.1)
    listed, list_limits = ListDecoder(bw[64]), ((100, 200_000), (500, 10**6))
    both_sides = VoronoiConstellation(bw[64], BITS, decoder=listed, shaping_decoder=listed)
    return {
        ("Algorithm 2", 16): Experiment(BoundedDecoder(bw[16]), (*levels_16, 4.2)),
        ("Algorithm 2", 32): Experiment(BoundedDecoder(bw[32]), (*levels_32, 3.4, 3.7)),
        ("Algorithm 2", 64): Experiment(BoundedDecoder(bw[64]), (*levels_64, 3.0, 3.4, 3.7)),
        ("Algorithm 2", 128): Experiment(BoundedDecoder(bw[128]), (3.0, 3.4, 3.7, 4.0)),
        ("default", 16): Experiment(default_decoder(bw[16]), levels_16),
        ("default", 32): Experiment(default_decoder(bw[32]), levels_32),
        ("default", 64): Experiment(default_decoder(bw[64]), levels_64),
        ("default", 128): Experiment(default_decoder(bw[128]), (0.8, 1.1, 1.4, 1.7, 1.9), (200, 10**6), (1000, 10**7)),
        ("Algorithm 5", 16): Experiment(ListDecoder(bw[16]), levels_16, (100, 10**6), (500, 10**7)),
        ("Algorithm 5", 32): Experiment(ListDecoder(bw[32]), levels_32, (100, 10**6), (500, 10**7)),
        ("list of 5", 64): Experiment(ListDecoder(bw[64], list_size=5), levels_64, *list_limits),
        ("list of 10", 64): Experiment(ListDecoder(bw[64], list_size=10), levels_64, *list_limits),
        ("Algorithm 5", 64): Experiment(listed, levels_64, *list_limits),
        ("default code", 64): Experiment(VoronoiConstellation(bw[64], BITS), snr_64[:-1], *list_limits),
        ("Algorithm 5 code", 64): Experiment(both_sides, snr_64, *list_limits),
        ("default code", 128): Experiment(
            VoronoiConstellation(bw[128], BITS), (25.2, 25.5, 25.7, 25.9), None, (80, 10**5)
        ),
        ("default", 256): Experiment(default_decoder(bw[256]), (1.0, 1.15), (5, 4000), (60, 10**5)),
        ("Algorithm 5", 128): Experiment(ListDecoder(bw[128]), (1.1, 1.4, 1.7), None, (50, 6500)),
    }


def label(kind: str, n: int) -> str:
    """A curve's name."""
    names = {"default": "exact" if n == 16 else "ensemble", "default code": "ensemble, 4 bits"}
    names |= {"Algorithm 5 code": "Algorithm 5, 4 bits"} | {
        f"list of {k}": f"Algorithm 5, list of {k}" for k in (5, 10)
    }
    return f"BW{n}, {names.get(kind, kind)}"
