"""Spreads from records of past work, each fit with a back-test. It loads scipy, but no numba."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from flowshop.fitting.backtest import folds_of, forecasts, held
from flowshop.fitting.doubts import doubts
from flowshop.fitting.history import History, history_of
from flowshop.fitting.screening import Place, in_the_list, usable_work
from flowshop.fitting.spreads import fit_spreads
from flowshop.model import Uncertainty
from flowshop.past_work import Backtest, Fit, PastWork, Trial
from flowshop.time.calendar import TimeUnit

STRETCH = 10  # The back-test also forecasts the total of this many consecutive tasks.
DEFAULT_MODEL = Uncertainty("pert")


def fit(work: Sequence[PastWork], time_unit: TimeUnit | None, place: Place = in_the_list) -> Fit:
    """`place` gives the path and the name by which faults and warnings refer to a record."""
    usable, warnings = usable_work(work, time_unit, place)
    history = history_of(usable)
    model, backtest = fit_spreads(history), backtest_of(history, fit_spreads)
    by_size = any(group.planned for group in model.groups)
    model = replace(model, time_unit=time_unit if by_size else None, source=_source(history))
    return Fit(model, backtest, (*warnings, *doubts(history, backtest)))


def backtest_of(history: History, fitter: Callable[[History], Uncertainty]) -> Backtest:
    folds = folds_of(history, fitter)
    unfitted = [fold._replace(model=DEFAULT_MODEL) for fold in folds]

    def trial(length: int) -> Trial | None:
        fitted, default = forecasts(folds, length), forecasts(unfitted, length)
        return Trial(len(fitted.taken), held(fitted), held(default)) if fitted and default else None

    return Backtest("projects" if history.projects > 1 else "later_work", trial(1), trial(STRETCH))


def _source(history: History) -> str:
    tasks, projects = len(history.taken), history.projects
    source = f"{tasks:,} past tasks" if tasks > 1 else "1 past task"
    return f"{source} of {projects:,} projects" if projects > 1 else source
