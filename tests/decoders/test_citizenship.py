"""Threads, signals, pickling, processes and instruction sets."""

import pickle
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import barneswall as bw
from barneswall import _instruction_sets, _native
from barneswall._decoders import kernels
from barneswall._interrupt import Cancelled, cancelled_by
from processes import COMMAND, python, run
from samples import tied, uniform

DECODERS = [
    bw.BoundedDecoder(bw.BarnesWall(128, True, 0.3)),
    bw.ListDecoder(bw.BarnesWall(32), 1 / 2, 12, 2),
    bw.ExactDecoder(bw.BarnesWall(32)),
    bw.ExactDecoder(bw.BarnesWall(64)),
    bw.EnsembleDecoder(bw.BarnesWall(128), 300, seed=3),
    bw.DoubleSidedDecoder(bw.BarnesWall(32)),
]


@pytest.mark.parametrize("decoder", DECODERS, ids=repr)
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_one_answer_for_any_threads_copy_or_instruction_set(decoder, dtype, rng, monkeypatch):
    y = np.vstack([uniform(decoder.lattice, rng, 45), tied(decoder.lattice, rng, 20)]).astype(dtype)
    expected = decoder.decode(y, threads=1)
    copy = pickle.loads(pickle.dumps(decoder))
    assert copy == decoder
    with ThreadPoolExecutor(3) as pool:
        answers = list(pool.map(lambda threads: copy.decode(y, threads), [None, 1, 5]))
    for found in _native.usable_instruction_sets():
        monkeypatch.setattr(_instruction_sets, "active", found)
        answers.append(decoder.decode(y))
    for x in answers:
        np.testing.assert_array_equal(x, expected)


@pytest.mark.parametrize("decoder", DECODERS, ids=repr)
def test_a_batch_that_is_long_enough_to_share_gets_the_same_answer(decoder, rng, monkeypatch):
    y = np.vstack([uniform(decoder.lattice, rng, 100), tied(decoder.lattice, rng, 10)])
    asked = []
    y = y if isinstance(decoder, bw.ExactDecoder) and decoder.lattice.dimension > 32 else np.tile(y, (10, 1))
    monkeypatch.setattr(kernels, "default_threads", lambda: asked.append(True) or 5)
    np.testing.assert_array_equal(decoder.decode(y), decoder.decode(y, threads=1))
    assert asked, "the call ended before it wanted a second thread"


@pytest.mark.parametrize("kind", [bw.BoundedDecoder, bw.EnsembleDecoder])
def test_a_large_batch_is_shared_out_whole(kind, rng):
    decoder, y = kind(bw.BarnesWall(32)), rng.normal(0, 0.4, (1001, 32))
    np.testing.assert_array_equal(decoder.decode(np.tile(y, (99, 1)), 3), np.tile(decoder.decode(y), (99, 1)))


# Each would run for minutes or years, so ending at all shows that it was interrupted.
ENDLESS = {
    "bounded": "bw.BoundedDecoder(L(4096)).decode(np.broadcast_to(y(1, 4096), (30_000, 4096)))",
    "list": "bw.ListDecoder(L(1024), 0.7, 1000).decode(y(3, 1024))",
    "candidates": "bw.ListDecoder(L(1024), 0.7, 1000).candidates(y(1, 1024))",
    "ball": "bw.points_within(L(1024), y(1, 1024), 900, max_work=2**60)",
    "ensemble": "bw.EnsembleDecoder(L(1024), 2**60).decode(y(1, 1024))",
    "exact": "bw.ExactDecoder(L(128), max_work=2**60).decode(y(500, 128))",
    "failure rate": "bw.failure_rate(bw.BoundedDecoder(L(1024)), 0.1, max_seconds=None)",
    "simulate": "bw.simulate(bw.EnsembleDecoder(L(1024), 2**60), -3)",
}
PRELUDE = """
import os, signal, threading, numpy as np, barneswall as bw
L = bw.BarnesWall
y = lambda *shape: np.random.default_rng(0).uniform(0, 64, shape)
"""


@pytest.mark.parametrize("name", ENDLESS)
def test_ctrl_c_stops_a_call_which_releases_the_gil(name):
    code = f"""{PRELUDE}
{"bw.failure_rate(L(2), 1.0)  # Imports SciPy." * (name == "failure rate")}
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    {ENDLESS[name]}
except KeyboardInterrupt:
    print("interrupted", bw.decode([0.1, 0.9]))
"""
    assert python(code, timeout=30) == "interrupted [0. 1.]\n"


def test_a_call_in_another_thread_can_be_cancelled(rng):
    stop, lattice = threading.Event(), bw.BarnesWall(1024)
    threading.Timer(0.1, stop.set).start()
    with pytest.raises(Cancelled), cancelled_by(stop):
        bw.EnsembleDecoder(lattice, 2**60).decode(uniform(lattice, rng, 1))


def test_python_exits_cleanly_under_decoding_daemon_threads():
    code = f"""{PRELUDE}
import ctypes, time
class SlowExit:
    def __del__(self, sleep=time.sleep):
        sleep(0.2)
# Registered first, so that it runs last: after every static destructor.
libc = ctypes.CDLL(None)
libc.__cxa_atexit(libc.usleep, ctypes.c_void_p(300_000), None)
def keep_decoding(decoder, rows):
    while True:
        decoder.decode(rows, threads=2)
for decoder, rows in [
    (bw.ExactDecoder(L(16)), 10**6), (bw.ExactDecoder(L(32)), 500_000), (bw.ExactDecoder(L(64)), 10**5),
    (bw.BoundedDecoder(L(1024)), 10**4), (bw.ListDecoder(L(64)), 10**5), (bw.EnsembleDecoder(L(1024), 2**60), 1),
]:
    threading.Thread(target=keep_decoding, args=(decoder, y(rows, decoder.lattice.dimension)), daemon=True).start()
time.sleep(0.1)
time.slow_exit = SlowExit()
print("done")
"""
    assert python(code, env={"MALLOC_PERTURB_": "165"}) == "done\n"


def test_a_thread_with_a_small_stack():
    code = f"""{PRELUDE}
def work():
    for kind, n in [(bw.BoundedDecoder, 4096), (bw.ListDecoder, 1024), (bw.ExactDecoder, 32), (bw.ExactDecoder, 64)]:
        print(L(n).contains(kind(L(n)).decode(y(1, n))).all())
    print(L(1024).contains(bw.EnsembleDecoder(L(1024), 200).decode(y(2, 1024))).all())
    print(len(bw.points_within(L(128), np.full(128, 0.5), 32)) == 256)
threading.stack_size(64 * 1024)
threading.Thread(target=work).start()
"""
    assert python(code).split() == ["True"] * 6


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_child_processes(method):
    code = f"""{PRELUDE}
import multiprocessing
decoder, batch = bw.default_decoder(L(64)), y(2000, 64)
expected = decoder.decode(batch)
with multiprocessing.get_context("{method}").Pool(1) as pool:
    print((pool.apply(decoder.decode, (batch,)) == expected).all())
"""
    assert python(code) == "True\n"


def test_a_script_with_no_main_guard_and_a_light_import(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys, barneswall as bw\n"
        "print(bw.simulate(bw.BarnesWall(16), 1, 20)[0].errors)\n"
        "print([name for name in ('typer', 'rich', 'matplotlib', 'scipy', 'distributed') if name in sys.modules])\n"
    )
    assert run([sys.executable, script]).stdout == "20\n[]\n"


@pytest.mark.parametrize("name", ["baseline", "avx2", "avx512", "sse9"])
def test_forcing_an_instruction_set(name):
    done = run([*COMMAND, "info"], env={"BARNESWALL_ISA": name})
    if name in [found.name for found in _native.usable_instruction_sets()]:
        assert f"instruction set: {name}" in done.stdout
    else:
        assert done.returncode == 2
        assert done.stderr.startswith(f"barneswall: BARNESWALL_ISA is '{name}', but")
        imported = run([sys.executable, "-c", "import barneswall"], env={"BARNESWALL_ISA": name})
        assert "ImportError: BARNESWALL_ISA" in imported.stderr
