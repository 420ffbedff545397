"""A pickle names the module of each class and function in it. These names keep users' pickles loading."""

import importlib
import sys

from barneswall import _instruction_sets
from barneswall._decoders import kernels

_MOVED = {
    "_constellations.quantizer": "_quantizing.second_moment",
    "_simulation.plotting": "_results.plotting",
    "_simulation.records": "_results.records",
    "_simulation.result": "_results.result",
    "_simulation.results_file": "_results.results_file",
}


def answer_to_released_names() -> None:
    """Makes each thing importable under the name that it had in a release."""
    for released, present in _MOVED.items():
        sys.modules[f"barneswall.{released}"] = importlib.import_module(f"barneswall.{present}")
    vars(kernels)["instruction_set"] = _instruction_sets.instruction_set
