"""The decoders' speed, against each other, their NumPy versions and fpylll."""

import functools

import numpy as np

import barneswall as bw
from barneswall import _instruction_sets, _native
from oracle import enumerator
from samples import uniform
from timing import batch_for, best_seconds, noisy, one_thread, per_vector, report, rng

# Near the VNR at which the default decoder's error rate is 1e-5 n; higher where it cannot get there quickly.
VNR_DB = {2: 5.5, 4: 5.0, 8: 4.4, 16: 3.8, 32: 3.0, 64: 2.3, 128: 1.6, 256: 1.6, 512: 2.5, 1024: 3.5, 4096: 6.0}
DIMENSIONS = {
    bw.BoundedDecoder: [16, 32, 64, 128, 1024, 4096],
    bw.ListDecoder: [16, 32, 64, 128],
    bw.ExactDecoder: [4, 8, 16, 32, 64, 128],
    bw.DoubleSidedDecoder: [16, 64, 128],
    bw.EnsembleDecoder: [16, 32, 64, 128, 256, 512, 1024],
}


def speed():
    """Every decoder on channel noise."""
    rows = []
    for kind, dimensions in DIMENSIONS.items():
        for n in dimensions:
            decoder = kind(bw.BarnesWall(n))
            y = batch_for(one_thread(decoder), noisy(decoder.lattice, VNR_DB[n]), 0.3, least=8)
            double, single = (per_vector(one_thread(decoder), y.astype(dtype)) for dtype in (np.float64, np.float32))
            alone = per_vector(lambda rows, decoder=decoder: [decoder.decode(row) for row in rows], y[:300])
            gain, numpy_ratio = double / per_vector(decoder.decode, y), "-"
            if hasattr(bw.reference, kind.__name__) and n <= (128 if kind is bw.BoundedDecoder else 64):
                plain = getattr(bw.reference, kind.__name__)(decoder.lattice)
                numpy_ratio = (
                    per_vector(plain.decode, batch_for(plain.decode, noisy(decoder.lattice, VNR_DB[n]))) / double
                )
            rows.append([kind.__name__, n, VNR_DB[n], double, single, alone, gain, numpy_ratio])
    header = ["decoder", "n", "VNR", "float64", "float32", "single call", "all cores: x", "x NumPy"]
    report("Microseconds a vector on one thread, and ratios", header, rows)


def against_fpylll():
    rows = []
    for n, count in [(16, 1000), (32, 100)]:
        lattice, oracle = bw.BarnesWall(n), enumerator(n)
        y = uniform(lattice, rng, 50 * count)
        ours = per_vector(one_thread(bw.ExactDecoder(lattice)), y)
        theirs = per_vector(lambda rows, oracle=oracle: [oracle.closest(row) for row in rows], y[:count])
        rows.append([f"closest point, BW{n}", ours, theirs, theirs / ours])
    ours = per_vector(lambda rows: [bw.points_within(lattice, row, 8) for row in rows], y[:100])
    theirs = per_vector(lambda rows: [oracle.search(row, 8.001, 100) for row in rows], y[:100])
    rows.append(["ball at delta 1/2, BW32", ours, theirs, theirs / ours])
    report("Microseconds a uniform target", ["job", "barneswall", "fpylll", "ratio"], rows)


def threads():
    rows = []
    for kind, n, count in [
        (bw.BoundedDecoder, 64, 400_000),
        (bw.ListDecoder, 64, 10_000),
        (bw.ExactDecoder, 32, 100_000),
        (bw.EnsembleDecoder, 64, 1_000_000),
        (bw.EnsembleDecoder, 128, 100_000),
    ]:
        decoder = kind(bw.BarnesWall(n))
        y = np.tile(noisy(decoder.lattice, VNR_DB[n])(count // 10), (10, 1))
        one, two = (best_seconds(functools.partial(decoder.decode, y, k), 2.5) for k in (1, 2))
        rows.append([f"{kind.__name__}, BW{n}", count, one / two])
    report("Speed on two threads over that on one", ["decoder", "vectors", "ratio"], rows)


def instruction_sets():
    sets, chosen, rows = _native.usable_instruction_sets(), _instruction_sets.active, []
    for kind, n in [(bw.BoundedDecoder, 64), (bw.ListDecoder, 64), (bw.ExactDecoder, 32), (bw.EnsembleDecoder, 64)]:
        decode = one_thread(kind(bw.BarnesWall(n)))
        y, times = batch_for(decode, noisy(bw.BarnesWall(n), VNR_DB[n])), []
        for _instruction_sets.active in sets:
            times.append(per_vector(decode, y))
        rows.append([f"{kind.__name__}, BW{n}", *(time / times[-1] for time in times)])
    _instruction_sets.active = chosen
    report(f"Time relative to {sets[-1].name}", ["decoder", *(found.name for found in sets)], rows)


def growth():
    """Slopes on log-log axes: 1 is linear and 2 quadratic."""

    def row(name, sizes, times):
        slope = np.polyfit(np.log(sizes), np.log(times), 1)[0]
        return [name, ", ".join(f"{size}: {time:.0f}" for size, time in zip(sizes, times, strict=True)), float(slope)]

    sizes, times = [64, 256, 1024, 4096], []
    for n in sizes:
        lattice = bw.BarnesWall(n)
        times.append(per_vector(one_thread(bw.BoundedDecoder(lattice)), uniform(lattice, rng, 2**28 // n**2)))
    rows = [row("Algorithm 2, by n", sizes, times)]

    # Whole lists, since `decode` prunes. The radii are large enough for the top steps' lists to fill.
    for name, n, make, sizes in [
        ("Algorithm 5, by list size", 128, lambda at, k: bw.ListDecoder(at, 1 / 2, k, 4), [128, 256, 512, 1024]),
        ("Grigorescu-Peikert", 32, lambda at, k: bw.reference.GrigorescuPeikertDecoder(at, 0.7, k), [64, 128, 256]),
    ]:
        y = uniform(bw.BarnesWall(n), rng, 1)
        calls = [functools.partial(make(bw.BarnesWall(n), size).candidates, y) for size in sizes]
        rows.append(row(f"{name}, BW{n}", sizes, [best_seconds(call) * 1e6 for call in calls]))
    report("Growth", ["what", "size: microseconds", "slope"], rows)
