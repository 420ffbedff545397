"""How many threads a call uses."""

import os
from pathlib import Path

import pytest

import barneswall as bw
from barneswall import _threads
from processes import COMMAND, python, run

CORES = len(os.sched_getaffinity(0))
UNSET = {"BARNESWALL_THREADS": "", "OMP_NUM_THREADS": ""}
BW64 = "bw.BarnesWall(64)"


def most_threads(job, env):
    """How many more than at the start were ever alive, by a watcher that runs whenever the GIL is free."""
    code = f"""
        import os, threading, time, numpy as np, barneswall as bw
        y, seen = np.random.default_rng(0).uniform(0, 9, (8000, 64)), []
        class Mine:
            lattice = {BW64}
            decode = staticmethod(bw.decode)
        def watch():
            while True:
                seen.append(len(os.listdir("/proc/self/task")))
                time.sleep(0.0005)
        threading.Thread(target=watch, daemon=True).start()
        time.sleep(0.01)
        {job}
        print(max(seen) - seen[0])
    """
    return int(python(code, env=UNSET | env))


@pytest.mark.parametrize(
    ("job", "env", "extra"),
    [
        ("bw.decode(y)", {"OMP_NUM_THREADS": "1"}, 0),
        ("bw.decode(y)", {"BARNESWALL_THREADS": "1", "OMP_NUM_THREADS": "8"}, 0),
        ("os.sched_setaffinity(0, [min(os.sched_getaffinity(0))]); bw.decode(y)", {"BARNESWALL_THREADS": "8"}, 0),
        ("bw.decode(y, threads=3)", {"OMP_NUM_THREADS": "1"}, 2),
        (f"bw.simulate({BW64}, 2)", {"OMP_NUM_THREADS": "1,4"}, 1),
        ("bw.second_moment(Mine(), 8000, threads=1)", {}, 0),
        ("bw.simulate(Mine(), -3, None, 20_000, threads=1)", {}, 1),
        (f"bw.VoronoiConstellation({BW64}).decode(y[:1], threads=1, noise_variance=1)", {}, 0),
        ("bw.VoronoiConstellation(bw.BarnesWall(32), 0.5).encode([0] * 32, threads=1)", {}, 0),
    ],
)
def test_a_limit_holds_for_every_part_of_a_call(job, env, extra):
    assert most_threads(job, env) == extra


def test_a_campaign_measures_its_codes_energy_on_its_own_threads():
    class Shaper:
        lattice, allowed = bw.BarnesWall(16), frozenset()

        def decode(self, y):
            self.allowed |= {_threads.default_threads()}
            return bw.decode(y)

    shaper = Shaper()
    bw.simulate(bw.VoronoiConstellation(shaper.lattice, shaping_decoder=shaper), 20, 1, threads=1)
    assert shaper.allowed == {1}


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/cpu.max": "300000 100000", "cpu.max": "800000 100000"}, 3),
        ("0::/", {"cpu.max": "max 100000"}, None),
        (
            "3:cpuset:/\n2:cpu,cpuacct:/host/x",
            {"cpu,cpuacct/cpu.cfs_quota_us": "50", "cpu,cpuacct/cpu.cfs_period_us": "100"},
            1,
        ),
        ("2:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, None),
        ("nonsense", {}, None),
    ],
)
def test_a_containers_quota(tmp_path, monkeypatch, groups, files, cores):
    for name, text in {"proc/self/cgroup": groups, **{f"sys/fs/cgroup/{k}": v for k, v in files.items()}}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    read = _threads.cpu_quota
    monkeypatch.setattr(_threads, "cpu_quota", lambda root: read(tmp_path / root.relative_to(Path("/"))))
    assert _threads.limits().get("the container's CPU quota") == cores
    assert _threads.default_threads() <= (cores or CORES)


def test_info_says_what_decided_and_a_bad_variable_is_named():
    assert "threads: 1 (set by OMP_NUM_THREADS" in run([*COMMAND, "info"], UNSET | {"OMP_NUM_THREADS": "1"}).stdout
    done = run([*COMMAND, "info"], {"BARNESWALL_THREADS": "all"})
    assert (done.returncode, done.stderr.split(",")[0]) == (2, "barneswall: BARNESWALL_THREADS is 'all'")
