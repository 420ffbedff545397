"""Which build of the kernels is in use."""

import os

from barneswall import _native

_KNOWN_SETS = ("baseline", "avx2", "avx512")

active = _native.usable_instruction_sets()[-1]


def choose_instruction_set() -> None:
    """Obeys BARNESWALL_ISA, or raises an ImportError."""
    global active
    if not (wanted := os.environ.get("BARNESWALL_ISA", "").strip().lower()):
        return
    usable = {found.name: found for found in _native.usable_instruction_sets()}
    if wanted not in usable:
        cause = "this CPU does not have it" if wanted in _KNOWN_SETS else "there is no such instruction set"
        raise ImportError(f"BARNESWALL_ISA is {wanted!r}, but {cause}: unset it, or use {' or '.join(usable)}")
    active = usable[wanted]


def instruction_set() -> str:
    """The instruction set in use: "baseline" (SSE2 or NEON), "avx2" or "avx512"."""
    return active.name
