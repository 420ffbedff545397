"""A pickle names the module of each class and function in it. These names keep users' pickles loading."""

import importlib
import sys

_MOVED = {
    "_constellations.quantizer": "_quantizing.second_moment",
    "_simulation.plotting": "_results.plotting",
    "_simulation.records": "_results.records",
    "_simulation.result": "_results.result",
    "_simulation.results_file": "_results.results_file",
}


def answer_to_released_names() -> None:
    """Makes each module importable under the name that it had in a release."""
    for released, present in _MOVED.items():
        sys.modules[f"barneswall.{released}"] = importlib.import_module(f"barneswall.{present}")
