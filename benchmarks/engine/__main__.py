"""Measure the engine against its targets, and print Markdown. Run it on an idle machine."""

import importlib
import sys
from pathlib import Path

import click

import flowshop
from benchmarks.engine.common import YARDSTICKS, Setup

PARTS = (
    "headline",
    "speed",
    "records",
    "uncertainty",
    "peer",
    "kernels",
    "features",
    "crews",
    "published",
    "crews_peer",
    "short",
    "real_time",
    "what_if",
    "released",
    "scale",
    "memory",
    "heavy",
    "start",
)


@click.command(help=__doc__)
@click.option("--data", type=click.Path(exists=True, path_type=Path), help="The public instances.")
@click.option(
    "--baseline",
    type=click.Path(exists=True, path_type=Path),
    default=YARDSTICKS / "baseline.c",
    help="Another baseline.c, with crews.c beside it.",
)
@click.option("--quick", is_flag=True, help="Every twelfth instance, at the same budgets.")
@click.option("--only", type=click.Choice(PARTS), multiple=True)
def main(data: Path | None, baseline: Path, quick: bool, only: tuple[str, ...]) -> None:
    flowshop.warm_up(lambda: print("Compiling the search, once ...", flush=True))
    setup = Setup(data, baseline, quick)
    for part in only or PARTS:
        print(f"\n## {part.capitalize()}", flush=True)
        importlib.import_module(f"benchmarks.engine.{part}").run(setup)
    sys.exit(f"\nMissed: {'; '.join(setup.missed)}" if setup.missed else 0)


main()
