import pytest

from blendcore.errors import InputError
from blendcore.solve import cores

V2 = "30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw\n"
V1 = "35 25 0:30 {} /sys/fs/cgroup/cpu,cpuacct ro master:11 - cgroup cgroup rw,cpu,cpuacct\n"
V1_GROUPS = "5:cpuset:/other\n4:cpu,cpuacct:/docker/abc\n0::/\n"


def v1(folder, quota):
    at = f"cpu,cpuacct/{folder}"
    return {f"{at}/cpu.cfs_quota_us": f"{quota}\n", f"{at}/cpu.cfs_period_us": "100000\n"}


@pytest.fixture(autouse=True)
def sixteen_cores(monkeypatch):
    monkeypatch.setattr(cores, "_machine", lambda: 16)
    monkeypatch.delenv(cores.CAP, raising=False)


@pytest.mark.parametrize(
    ("groups", "mounts", "files", "expected"),
    [
        ("0::/\n", V2, {"cpu.max": "300000 100000\n"}, 3),
        ("0::/\n", V2, {"cpu.max": "max 100000\n"}, 16),
        ("0::/\n", V2, {"cpu.max": "250000 100000\n"}, 2),
        ("0::/\n", V2, {"cpu.max": "10000 100000\n"}, 1),
        ("0::/\n", V2, {"cpu.max": "6400000 100000\n"}, 16),
        ("0::/\n", V2, {"cpu.max": "nonsense"}, 16),
        ("0::/a/b\n", V2, {"a/cpu.max": "200000 50000", "a/b/cpu.max": "800000 100000"}, 4),
        ("0::/a\n", V2, {"b/cpu.max": "100000 100000"}, 16),
        (V1_GROUPS, V1.format("/docker/abc"), v1(".", 200000), 2),
        (V1_GROUPS, V1.format("/"), v1("docker/abc", 500000) | v1(".", -1), 5),
        (V1_GROUPS, V1.format("/"), v1("docker/abc", -1), 16),
    ],
)
def test_a_containers_quota_limits_the_cores(tmp_path, groups, mounts, files, expected):
    tree = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (tree | {"proc/self/cgroup": groups, "proc/self/mountinfo": mounts}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert cores.available_cores(tmp_path) == expected


@pytest.mark.parametrize(("cap", "expected"), [("", 16), (" 3 ", 3), ("99", 16)])
def test_a_setting_caps_the_cores(tmp_path, monkeypatch, cap, expected):
    monkeypatch.setenv(cores.CAP, cap)
    assert cores.available_cores(tmp_path) == expected


@pytest.mark.parametrize("cap", ["0", "-1", "two", "1.5"])
def test_a_bad_cap_is_named(tmp_path, monkeypatch, cap):
    monkeypatch.setenv(cores.CAP, cap)
    with pytest.raises(InputError, match=r"BLENDCORE_CORES.*whole number"):
        cores.available_cores(tmp_path)
