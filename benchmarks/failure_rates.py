"""What `failure_rate` costs beyond its decodings, and how low the default decoder's errors go."""

import time

import barneswall as bw
from barneswall._failure_rates import experiment
from timing import report


def annealing_overhead():
    """The same calls of the decoder are timed within the run, so that both sides meet the same rows."""
    rows, decode_with, spent = [], experiment.decode_with, []

    def timed(*arguments):
        began = time.perf_counter()
        points = decode_with(*arguments)
        spent.append(time.perf_counter() - began)
        return points

    experiment.decode_with = timed
    for kind, n, vnr_db in [
        (bw.BoundedDecoder, 32, 9),
        (bw.BoundedDecoder, 64, 7),
        (bw.BoundedDecoder, 128, 5),
        (bw.default_decoder, 32, 9),
        (bw.default_decoder, 64, 7),
    ]:
        decoder, ratios = kind(bw.BarnesWall(n)), []
        for _ in range(2):
            spent.clear()
            found = bw.failure_rate(decoder, decoder.lattice.noise_variance(vnr_db) ** 0.5, threads=1)
            ratios.append(found.seconds / sum(spent))
        rows.append([found.label, found.log2_rate, found.seconds, min(ratios)])
    experiment.decode_with = decode_with
    report("Failure rates on one thread", ["decoder", "log2 rate", "seconds", "over decoding alone"], rows)
