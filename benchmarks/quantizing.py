"""The quantizers, compression, and the transforms between points and coordinates."""

import functools
import tracemalloc

import numpy as np

import barneswall as bw
from samples import uniform
from timing import batch_for, best_seconds, noisy, one_thread, per_vector, report, rng


def quantizers():
    rows = []
    for n, samples in [
        (8, 10**6),
        (16, 10**6),
        (32, 400_000),
        (64, 200_000),
        (128, 20_000),
        (256, 2000),
        (512, 300),
        (1024, 100),
        (2048, 100),
    ]:
        lattice = bw.BarnesWall(n)
        found, decode = bw.second_moment(lattice, samples), one_thread(bw.default_quantizer(lattice))
        time = per_vector(decode, batch_for(decode, functools.partial(uniform, lattice, rng), least=8))
        rows.append([n, f"{found.value:.5f}", f"{found.standard_error:.5f}", found.gain_db, time])
    report("The default quantizer", ["n", "second moment", "standard error", "gain, dB", "microseconds"], rows)


def compression():
    """4096 x 4096 float32 values at 4 bits."""
    array, lattice = rng.standard_normal((4096, 4096), np.float32), bw.BarnesWall(64, scale=0.11)
    data, rows = bw.compress(array, 4), []
    calls = [lambda: bw.default_quantizer(lattice).decode(array.reshape(-1, 64), 1)]
    calls += [lambda: bw.compress(array, 4, threads=1), lambda: bw.decompress(data)]
    times = np.min([[best_seconds(call, 1e-9) for call in calls] for _ in range(3)], axis=0)
    for name, call, time in zip(["quantizing alone", "compress", "decompress"], calls, times.tolist(), strict=True):
        tracemalloc.start()
        call()
        rows.append([name, time, time / float(times[0]), tracemalloc.get_traced_memory()[1] / array.nbytes])
        tracemalloc.stop()
    report("Compression on one thread", ["job", "seconds", "over quantizing", "peak memory over the array"], rows)


def transforms():
    lattice = bw.BarnesWall(64)
    y = noisy(lattice, 2.3)(20_000)
    x = bw.decode(y)
    jobs = [(one_thread(bw.default_decoder(lattice)), y), (lattice.point, lattice.coordinates(x))]
    times = np.min(
        [[per_vector(*job) for job in [*jobs, (lattice.coordinates, x), (lattice.contains, x)]] for _ in range(2)],
        axis=0,
    )
    names = ["default decoder at 2.3 dB", "point", "coordinates", "contains"]
    report("Microseconds a BW64 vector", ["job", "time"], list(zip(names, times.tolist(), strict=True)))
