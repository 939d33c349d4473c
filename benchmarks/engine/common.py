"""What the parts of the engine benchmark share."""

import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

import flowshop
from benchmarks import instances
from flowshop import Analysis, Problem, Request, Search, Uncertainty
from flowshop.runtime.threads import usable_cores

YARDSTICKS = Path(__file__).parents[1] / "yardsticks"


@dataclass
class Setup:
    data: Path | None
    baseline: Path
    quick: bool
    missed: list[str] = field(default_factory=list)

    def load(self, name: str, keep: Callable[[dict], bool] = lambda instance: True) -> list[dict]:
        return list(filter(keep, self.load_all(name)))[:: 12 if self.quick else 1]

    def load_all(self, name: str) -> list[dict]:
        if self.data is None:
            raise SystemExit(f"This part needs --data, the folder that holds {name}.jsonl")
        return instances.load(self.data, name)

    def check(self, target: str, met: bool) -> None:
        print(f"- {'met' if met else 'MISSED'}: {target}", flush=True)
        if not met:
            self.missed.append(target)


def request_for(problem: Problem, model: Any = "deterministic", **search: Any) -> Request:
    options = Search(**{"seed": 1, "threads": 2, **search})
    return Request(problem, Uncertainty(model), search=options, analysis=Analysis(stability_samples=0))


def penalty(instance: dict, seconds: float, threads: int = 2) -> float:
    """Or the makespan, if that is the instance's `objective`."""
    objective = "makespan" if instance.get("objective") == "makespan" else None
    problem = instances.to_problem(instance)
    request = request_for(problem, time_limit=seconds, threads=threads, objective=objective)
    return flowshop.solve(request).objective.value


def made_up_instance(units: int, stages: int, seed: int = 0) -> dict:
    """Durations from 1 to 99, weights from 1 to 10, and due dates spread over the likely schedule."""
    rng = np.random.default_rng(seed)
    return {
        "durations": rng.integers(1, 100, (units, stages)).tolist(),
        "due": (50 * stages + rng.integers(0, 50 * units, units)).tolist(),
        "weights": rng.integers(1, 11, units).tolist(),
    }


def made_up(units: int, stages: int, seed: int = 0) -> Problem:
    return instances.to_problem(made_up_instance(units, stages, seed))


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


def on_both_cores(work: Callable[[Any], Any], items: Iterable[Any]) -> list[Any]:
    """For runs of a yardstick, which has one thread."""
    with ThreadPoolExecutor(min(2, usable_cores())) as pool:
        return list(pool.map(work, items))


def times_faster(limits: Sequence[float], means: np.ndarray, seconds: float, goal: float) -> str:
    """A yardstick's `seconds` over our time to its mean penalty, interpolated in log time."""
    reached = np.flatnonzero(means <= goal)
    if not reached.size:
        return f"under {seconds / limits[-1]:.0f}"
    if (step := reached[0]) == 0:
        return f"over {seconds / limits[0]:.0f}"
    log_seconds = np.interp(goal, means[[step, step - 1]], np.log(limits)[[step, step - 1]])
    return f"{seconds / np.exp(log_seconds):.0f}"


def run_yardstick(program: Path, instance: dict, *arguments: float) -> list[str]:
    """The lines that it prints."""
    rows = zip(instance["due"], instance["weights"], instance["durations"], strict=True)
    lines = [np.shape(instance["durations"]), instance.get("crews", ())]
    lines += [(due, weight, *work) for due, weight, work in rows]
    text = "\n".join(" ".join(map(str, line)) for line in lines)
    return subprocess.check_output([program, *map(str, arguments)], input=text, text=True).splitlines()
