"""The cases of the speed benchmark, each with the limits that both solvers get."""

from dataclasses import dataclass
from pathlib import Path

from benchmarks.harness import REFERENCE, ROOT, Job, solve_job

SAMPLES = ROOT / "sample_data"
SOLVERS = {"blendcore": "blendcore", "scip": "SCIP, expert's form", "plain": "SCIP, plain form"}


@dataclass(frozen=True)
class Case:
    """A run ends at `gap` or after `seconds`. `first` is the target for its first schedule."""

    path: Path
    seconds: float
    gap: float = 1e-4
    first: float | None = None
    one_thread: bool = False

    @property
    def name(self) -> str:
        return self.path.stem

    def job(self, solver: str) -> Job | None:
        """None where the peer cannot state the plant."""
        key, gap = f"{self.name}/{solver}", ["--gap", str(self.gap)]
        if solver == "blendcore":
            threads = ["--threads", "1"] * self.one_thread
            return solve_job(key, self.path, "--time-limit", self.seconds, *gap, *threads)
        if self.path.suffix != ".json":
            return None
        form = ["--plain"] * (solver == "plain")
        return Job(key, ["-m", "benchmarks.peer", str(self.path), str(self.seconds), *gap, *form])


def _files(folder: str, pattern: str) -> list[Path]:
    return sorted((REFERENCE / folder).resolve().glob(pattern), key=lambda f: (len(f.stem), f))


def _farm(name: str, first: float, gap: float, seconds: float) -> Case:
    return Case((REFERENCE / "tank_farms" / f"{name}.json").resolve(), seconds, gap, first)


SETS = {
    "farms": [
        _farm("farm_07", 5, 0.01, 60),
        _farm("farm_14", 5, 0.01, 60),
        _farm("farm_30", 15, 0.01, 60),
        _farm("farm_30_large", 20, 0.01, 120),
        _farm("farm_90", 60, 0.02, 300),
    ],
    "samples": [
        Case(SAMPLES / "refinery.xlsx", 60, 0.01, first=5),
        Case(SAMPLES / "fortnight.xlsx", 120, 0.02, first=15),
        Case(SAMPLES / "crude.xlsx", 120, 0.02, first=15),
    ],
    "building": [
        Case(SAMPLES / "tiny.xlsx", 60),
        Case(REFERENCE.resolve() / "instances" / "blend029.json", 900, one_thread=True),
    ],
    "blend": [Case(path, 900, one_thread=True) for path in _files("instances", "blend*.json")],
    "chen_maravelias": [Case(path, 60) for path in _files("chen_maravelias", "*.json")],
    "mpbp": [Case(path, 120) for path in _files("instances", "mpbp*.json")],
}
