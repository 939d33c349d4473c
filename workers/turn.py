"""One turn of a job on a worker: what it adds to the earlier ones, and what giving way would cost."""

import dataclasses

from flowshop import Progress, Result, Search
from flowshop.runtime import stopwatch
from workers.leases import Claim, Offer

# A resumed job has at least this share of its time limit left, as the analysis gets a part of what is left.
RESERVED_SHARE = 0.1
# A job that would waste nothing lets another wait for this share of a turn; one that would waste much, for
# a whole turn. So the job with the least to lose gives way first.
LEAST_PATIENCE = 0.25
MUCH_WASTE_SECONDS = 30.0


class Turn:
    """Only the main search can be resumed. Loading, first orders and the analysis are done again.

    Their time is therefore wasted when the job gives way, and is not taken from its limit.
    """

    def __init__(self, claim: Claim, search: Search, began: float, least_seconds: float) -> None:
        # A repeatable job starts anew so that its result stays the same, unless it is to stop at once anyway.
        self._anew = search.repeatable and not claim.stop_requested
        self._earlier = claim.progress
        self._search = search
        self._began = began
        self._least_seconds = least_seconds
        self._iterations = 0
        self._searched = (0.0, 0.0)  # When the first and the latest iterations were reported.
        self._spent_before = claim.spent_seconds

    @property
    def resume_from(self) -> tuple[str, ...] | None:
        return None if self._anew else self._earlier.best_permutation or None

    @property
    def remaining_search(self) -> Search:
        """The engine is told of the time that is gone through its `overhead`."""
        if self._anew or self._search.max_iterations is None:
            return self._search
        left = max(self._search.max_iterations - self._earlier.iterations, 1)
        return dataclasses.replace(self._search, max_iterations=left)

    @property
    def behind(self) -> bool:
        """Whether an earlier turn's order may still be better than any that this one has reported."""
        to_pass = self._earlier.iterations if self._anew else 0
        return bool(self._earlier.best_permutation) and self._iterations <= to_pass

    def note(self, progress: Progress) -> Progress:
        """Take the engine's report, and return the progress of the whole job."""
        if progress.iterations > self._iterations:
            now = stopwatch.now()
            self._searched = (self._searched[0] if self._iterations else now, now)
            self._iterations = progress.iterations
        if self.behind:
            return self._earlier
        if self._anew:
            return progress
        return dataclasses.replace(
            progress,
            fraction=self._earlier.fraction + (1 - self._earlier.fraction) * progress.fraction,
            iterations=self._earlier.iterations + progress.iterations,
        )

    def offer(self) -> Offer | None:
        """None while the turn is young, and when the job will end within another one anyway."""
        lasted, limit = stopwatch.now() - self._began, self._search.time_limit
        ends_soon = limit is not None and 0 < limit - self._spent_before - lasted < self._least_seconds
        if lasted < self._least_seconds or ends_soon:
            return None
        first, latest = self._searched
        spent = 0.0 if self._anew else self._spent_before + latest - first
        if limit is not None:
            spent = min(spent, (1 - RESERVED_SHARE) * limit)
        wasted = lasted - (spent - self._spent_before)
        reluctance = LEAST_PATIENCE + (1 - LEAST_PATIENCE) * wasted / (wasted + MUCH_WASTE_SECONDS)
        return Offer(lasted, spent, wasted, patience=reluctance * self._least_seconds)

    def with_earlier_turns(self, result: Result) -> Result:
        if self._anew:
            return result
        iterations = self._earlier.iterations + result.search.iterations
        report = dataclasses.replace(
            result.search,
            iterations=min(iterations, self._search.max_iterations or iterations),
            elapsed_seconds=self._spent_before + result.search.elapsed_seconds,
        )
        return dataclasses.replace(result, search=report)
