"""Reading text, beside NumPy on an equivalent file."""

import tempfile
from pathlib import Path

import numpy as np

from barneswall._vector_files.account import Account
from barneswall._vector_files.file_bytes import open_vectors
from barneswall._vector_files.vectors import Hints
from timing import best_seconds, report, rng


def reading():
    def ours(path):
        with open_vectors(str(path), Hints(), Account()) as vectors:
            return sum(len(chunk.rows) for chunk in vectors.chunks)

    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path, plain = Path(folder, "ours.csv"), Path(folder, "numpy.csv")
        for n in (4, 64):
            y = rng.normal(0, 9, (10**6 // n, n)).round(6)
            real = [",".join(map(str, row)) for row in y.tolist()]
            pairs = [",".join(f"{z.real}{z.imag:+}j" for z in row) for row in y.view(complex).tolist()]
            for name, lines, equivalent, dtype in [
                ("plain", real, real, float),
                ("labelled", [f"row {i},{line}" for i, line in enumerate(real)], real, float),
                ("complex", [line.replace("j", "i") for line in pairs], pairs, complex),
            ]:
                path.write_text("\n".join(lines))
                plain.write_text("\n".join(equivalent))
                calls = [lambda: ours(path), lambda dtype=dtype: np.loadtxt(plain, dtype, delimiter=",")]
                times = np.min([[best_seconds(call, 1e-9) for call in calls] for _ in range(4)], axis=0)
                rows.append([name, n, float(times[0] / times[1])])
    report("Reading a million values: time over that of numpy.loadtxt", ["text", "n", "ratio"], rows)
