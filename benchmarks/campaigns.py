"""What a simulation adds to decoding, how memory grows, and errors against time."""

import sys
from pathlib import Path

import barneswall as bw
from barneswall._results.plotting import COLOURS, MARKERS, add_legend, new_axes
from processes import python
from timing import batch_for, best_seconds, noisy, one_thread, per_vector, report


def overhead():
    decoder, trials = bw.default_decoder(bw.BarnesWall(64)), 10**6
    y = noisy(decoder.lattice, 2.3)(trials // 20)
    decoding = best_seconds(lambda: [decoder.decode(y, threads=1) for _ in range(20)], 3)
    one, two = (best_seconds(lambda k=k: bw.simulate(decoder, 2.3, None, trials, threads=k), 4) for k in (1, 2))
    rows = [["campaign / decoding alone", one / decoding], ["speed on two threads / on one", one / two]]
    report("BW64 at 2.3 dB, default decoder", ["ratio", "measured"], rows)


def memory():
    """Each size in a process of its own."""
    if sys.platform != "linux":
        return
    setup = "import re, time, numpy as np, barneswall as bw; y = np.full((count, 64), 0.1); began = time.time()"
    peak = 'int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024'
    rows = []
    for name, job, count in [
        ("campaign", "x = y; bw.simulate(bw.BarnesWall(64), 2.3, None, 1000 * count)", 1000),
        ("decode", "x = bw.decode(y)", 100_000),
        ("decode, reversed rows", "x = bw.decode(y[::-1])", 100_000),
    ]:
        code = f"{setup}; {job}; print(({peak} - y.nbytes - x.nbytes) / 2**20, time.time() - began)"
        small, large = ([*map(float, python(f"count = {size}; {code}").split())] for size in (count, 10 * count))
        rows.append([name, small[0], large[0], large[1] / small[1]])
    report("Peak MB beyond input and output", ["job", "usual size", "ten times", "time: x"], rows)


def tradeoff():
    """Draws build/tradeoff_64.png and build/tradeoff_128.png."""
    for n, vnr_db in [(64, 2.0), (128, 1.4)]:
        lattice = bw.BarnesWall(n)
        draw = noisy(lattice, vnr_db)
        families = {
            "Algorithm 2": [bw.BoundedDecoder(lattice)],
            "Algorithm 5, delta 3/8, lists of 2, 5, 20": [bw.ListDecoder(lattice, 3 / 8, k) for k in (2, 5, 20)],
            "Algorithm 5, delta 1/2, lists of 20, 100": [
                bw.ListDecoder(lattice, 1 / 2, k) for k in (20, 100) if n > 64
            ],
            "Algorithm 1": [bw.DoubleSidedDecoder(lattice)],
            "ensemble, 1, 4, 16, 64 frames and the default": [
                bw.EnsembleDecoder(lattice, k) for k in (1, 4, 16, 64, None)
            ],
            "exact": [bw.ExactDecoder(lattice, max_work=10**12)],
        }
        Path("build").mkdir(exist_ok=True)
        with new_axes(f"build/tradeoff_{n}.png", f"BW{n} at {vnr_db} dB") as (_, axes):
            for (name, decoders), colour, marker in zip(families.items(), COLOURS, MARKERS, strict=False):
                if not decoders:
                    continue
                results = bw.simulate(decoders, vnr_db, 500, max_seconds=10 if n > 64 else 3)
                times = [per_vector(decode, batch_for(decode, draw, least=8)) for decode in map(one_thread, decoders)]
                axes.plot(
                    times,
                    [result.rate for result in results],
                    color=colour,
                    marker=marker,
                    label=name,
                )
                for time, result in zip(times, results, strict=True):
                    axes.vlines(time, *result.interval(), color=colour, linewidth=0.9)
            axes.set(
                xscale="log", yscale="log", xlabel="microseconds a vector, on one thread", ylabel="point error rate"
            )
            add_legend(axes)
        print(f"wrote build/tradeoff_{n}.png")
