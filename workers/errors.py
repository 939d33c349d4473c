"""What the job store refuses. Each message is fit to show to a client."""


class StoreUnavailable(Exception):
    """Redis is down, frozen, full or holds a record of a later version. Trying again may help."""


class UnknownJob(LookupError):
    """The job never existed, has expired, was deleted or belongs to another key."""

    def __init__(self) -> None:
        super().__init__("There is no such job. It may have expired or been deleted.")


class NoResult(Exception):
    def __init__(self, status: str) -> None:
        super().__init__(f"The job has no result: its status is {status}.")
        self.status = status


class IdempotencyConflict(Exception):
    def __init__(self) -> None:
        super().__init__("This Idempotency-Key was already used with another body.")


class TooManyJobs(Exception):
    def __init__(self, limit: int) -> None:
        super().__init__(f"The limit of {limit} unfinished jobs is reached. Wait for one, or stop some.")
        self.limit = limit


class InvalidCursor(ValueError):
    def __init__(self) -> None:
        super().__init__("The cursor is not the next_cursor of an earlier page.")
