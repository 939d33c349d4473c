"""Warnings about what the records as a whole cannot show."""

import numpy as np

from flowshop.checks import quoted
from flowshop.findings import Finding, Warnings
from flowshop.fitting.backtest import PROMISES
from flowshop.fitting.effects import FEWEST_TASKS
from flowshop.fitting.history import History
from flowshop.fitting.survival import Sample, masses
from flowshop.past_work import Backtest

ENOUGH_TASKS, ENOUGH_PROJECTS = 50, 5
SEEN_TO_END = 0.8  # The part of a distribution that finished work must cover, or P80 is extrapolated.


def doubts(history: History, backtest: Backtest) -> Warnings:
    if (finished := np.count_nonzero(~history.unfinished)) < ENOUGH_TASKS:
        message = (
            f"With only {finished} finished, P80 and above all P95 are largely guessed. Fit at least"
            f" {ENOUGH_TASKS} tasks, or start from the public construction records."
        )
        yield Finding("few_records", "", message)
    if history.projects < ENOUGH_PROJECTS:
        held = "one project, or name none" if history.projects == 1 else f"only {history.projects} projects"
        message = f"The records hold {held}, so they cannot show how far another project may differ."
        yield Finding("few_projects", "", message)
    yield from _copied(history.part(~history.unfinished))
    yield from _never_seen_to_end(history)
    yield from _broken_promises(backtest)


def _copied(history: History) -> Warnings:
    """Warn if actuals look copied from the plan. If many measured ones hit it, many just miss it too."""
    miss = abs(history.taken - history.planned)
    exact = miss <= 1e-9 * history.planned
    near = ~exact & (miss <= np.maximum(0.05 * history.planned, (history.taken % 1 == 0).all()))
    share = exact.mean()
    if exact.sum() >= 3 and (share > 0.6 or (share > 0.2 and exact.sum() > 2 * near.sum())):
        message = (
            f"In {exact.sum():,} of {len(exact):,} finished tasks the actual duration is exactly the plan. If"
            " it was copied rather than measured, the spread is too narrow; leave such records out."
        )
        yield Finding("copied_actuals", "", message)


def _never_seen_to_end(history: History) -> Warnings:
    sample = Sample(history.logs, history.unfinished, np.ones(len(history.taken)))
    unfinished = np.bincount(history.stage[history.unfinished])
    parts = {"the work": sample} | {
        f"the work at stage {quoted(history.stages[stage])}": sample.part(history.stage == stage)
        for stage in np.argsort(-unfinished)[:10]
        if stage and unfinished[stage] >= FEWEST_TASKS
    }
    for subject, part in parts.items():
        if masses(part).sum() < SEEN_TO_END:
            message = (
                f"Of {subject}, {part.censored.sum():,} of {len(part.values):,} tasks are unfinished, and too"
                " few long ones have ended to show P80 and P95. Those are extrapolated."
            )
            yield Finding("mostly_unfinished", "", message)
            return


def _broken_promises(backtest: Backtest) -> Warnings:
    for what, trial in (("stretches of ten tasks", backtest.stretches), ("tasks", backtest.tasks)):
        for promise, found in zip(
            PROMISES[1:], (trial.fitted.p80, trial.fitted.p95) if trial else (), strict=False
        ):
            # It failed 1.5 times as often as promised, and chance alone does not explain that.
            if 1 - found.share > 1.5 * (1 - promise) and found.high < promise:
                message = (
                    f"In the back-test P{100 * promise:.0f} held for only {found.share:.0%} of {what}. Work"
                    " may have changed over time, or the projects may differ in kind; fit those like yours."
                )
                yield Finding("dates_did_not_hold", "", message)
                return
