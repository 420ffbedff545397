"""Fast decoders, constellations and simulations for the Barnes-Wall lattices."""

import importlib
from typing import TYPE_CHECKING

from barneswall import _cli, _instruction_sets, _moved, _threads, reference
from barneswall._constellations.modular import ModularCode
from barneswall._constellations.voronoi import VoronoiConstellation
from barneswall._decoders.ball import points_within
from barneswall._decoders.base import Decoder
from barneswall._decoders.bounded import BoundedDecoder
from barneswall._decoders.default import decode, default_decoder, default_quantizer
from barneswall._decoders.double_sided import DoubleSidedDecoder
from barneswall._decoders.ensemble import EnsembleDecoder
from barneswall._decoders.exact import ExactDecoder
from barneswall._decoders.kernels import WorkLimitError
from barneswall._decoders.list_decoder import ListDecoder
from barneswall._failure_rates.failure_rate import failure_rate
from barneswall._instruction_sets import instruction_set
from barneswall._lattice import BarnesWall
from barneswall._quantizing.compression import compress, decompress
from barneswall._quantizing.container import CompressedDataError
from barneswall._quantizing.second_moment import SecondMoment, second_moment
from barneswall._results.estimate import FailureRate
from barneswall._results.plotting import plot
from barneswall._results.records import ResultsFileError
from barneswall._results.result import Result
from barneswall._results.results_file import combine, read_results
from barneswall._simulation.campaign import simulate
from barneswall._simulation.cluster import ClusterError
from barneswall._version import __version__

__all__ = [
    "BarnesWall",
    "BoundedDecoder",
    "ClusterError",
    "CompressedDataError",
    "Decoder",
    "DoubleSidedDecoder",
    "EnsembleDecoder",
    "ExactDecoder",
    "FailureRate",
    "ListDecoder",
    "ModularCode",
    "Result",
    "ResultsFileError",
    "SecondMoment",
    "VoronoiConstellation",
    "WorkLimitError",
    "__version__",
    "bounds",
    "combine",
    "compress",
    "decode",
    "decompress",
    "default_decoder",
    "default_quantizer",
    "failure_rate",
    "instruction_set",
    "plot",
    "points_within",
    "read_results",
    "reference",
    "second_moment",
    "simulate",
]

_moved.answer_to_released_names()
with _cli.explaining_a_failed_import():
    _instruction_sets.choose_instruction_set()
    _threads.limits()  # A bad variable shows now, and not in the first long call.

if TYPE_CHECKING:
    from barneswall import bounds
else:

    def __getattr__(name: str) -> object:
        if name == "bounds":  # It needs SciPy, which takes longer to import than all the rest.
            return importlib.import_module("barneswall.bounds")
        raise AttributeError(f"module 'barneswall' has no attribute {name!r}")
