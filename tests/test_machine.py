import pytest

from needles.machine import available_cores, available_memory

V1 = "4:memory:/docker/a\n2:cpu,cpuacct:/docker/a\n"


def machine(root, groups, files):
    for name, text in {"../../../proc/self/cgroup": groups, **files}.items():
        path = (root / "sys/fs/cgroup" / name).resolve()
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"{text}")
    return root


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        ("0::/\n", {"cpu.max": "200000 100000\n"}, 2),
        ("0::/\n", {"cpu.max": "50000 100000\n"}, 1),
        ("0::/\n", {"cpu.max": "max 100000\n"}, 64),
        ("0::/\n", {"cpu.max": "9000000 100000\n"}, 64),
        ("0::/a/b\n", {"a/cpu.max": "250000 100000", "a/b/cpu.max": "max 100000"}, 3),
        (V1, {"cpu,cpuacct/cpu.cfs_quota_us": 400, "cpu,cpuacct/cpu.cfs_period_us": 100}, 4),
        (V1, {"cpu,cpuacct/cpu.cfs_quota_us": -1, "cpu,cpuacct/cpu.cfs_period_us": 100}, 64),
    ],
)
def test_the_cpu_quota_bounds_the_cores(tmp_path, monkeypatch, groups, files, cores):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    assert available_cores(machine(tmp_path, groups, files)) == cores


@pytest.mark.parametrize(
    ("groups", "name"), [("0::/\n", "memory.max"), (V1, "memory/memory.limit_in_bytes")]
)
def test_the_memory_limit_bounds_the_memory(tmp_path, groups, name):
    assert available_memory(tmp_path) > 12345
    assert available_memory(machine(tmp_path, groups, {name: 12345})) == 12345
