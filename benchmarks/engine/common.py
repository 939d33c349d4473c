"""What the parts of the engine benchmark share."""

import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

import flowshop
from benchmarks import instances
from flowshop import Analysis, Problem, Request, Search, Uncertainty

YARDSTICKS = Path(__file__).parents[1] / "yardsticks"


@dataclass
class Setup:
    data: Path
    baseline: Path
    quick: bool
    missed: list[str] = field(default_factory=list)

    def load(self, name: str, keep: Callable[[dict], bool] = lambda instance: True) -> list[dict]:
        return list(filter(keep, instances.load(self.data, name)))[:: 12 if self.quick else 1]

    def check(self, target: str, met: bool) -> None:
        print(f"- {'met' if met else 'MISSED'}: {target}", flush=True)
        if not met:
            self.missed.append(target)


def request_for(problem: Problem, model: Any = "deterministic", **search: Any) -> Request:
    options = Search(**{"seed": 1, "threads": 2, **search})
    return Request(problem, Uncertainty(model), search=options, analysis=Analysis(stability_samples=0))


def penalty(instance: dict, seconds: float, threads: int = 2) -> float:
    request = request_for(instances.to_problem(instance), time_limit=seconds, threads=threads)
    return flowshop.solve(request).penalty.nominal


def made_up(units: int, stages: int, seed: int = 0) -> Problem:
    """Durations from 1 to 99, weights from 1 to 10, and due dates spread over the likely schedule."""
    rng = np.random.default_rng(seed)
    instance = {
        "durations": rng.integers(1, 100, (units, stages)).tolist(),
        "due": (50 * stages + rng.integers(0, 50 * units, units)).tolist(),
        "weights": rng.integers(1, 11, units).tolist(),
    }
    return instances.to_problem(instance)


def best_seconds(works: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    """The shortest time of each. They take turns, so that a slow spell of the machine hits them all."""
    times = np.empty((rounds, len(works)))
    for turn in range(rounds):
        for index, work in enumerate(works):
            began = time.perf_counter()
            work()
            times[turn, index] = time.perf_counter() - began
    return times.min(axis=0).tolist()


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [header, ["---"] * len(header), *rows]
    print("", *("| " + " | ".join(map(str, line)) + " |" for line in lines), "", sep="\n", flush=True)


def peak_megabytes() -> float:
    """From Linux's /proc, because getrusage would include the peak of the parent process."""
    return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024


@contextmanager
def compiled_yardstick(source: Path) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, source.stem)
        subprocess.run(["cc", "-O3", "-march=native", source, "-o", program, "-lm"], check=True)
        yield program


def run_yardstick(program: Path, instance: dict, *arguments: float) -> list[str]:
    """The lines that it prints."""
    rows = zip(instance["due"], instance["weights"], instance["durations"], strict=True)
    lines = [np.shape(instance["durations"]), instance.get("crews", ())]
    lines += [(due, weight, *work) for due, weight, work in rows]
    text = "\n".join(" ".join(map(str, line)) for line in lines)
    return subprocess.check_output([program, *map(str, arguments)], input=text, text=True).splitlines()
