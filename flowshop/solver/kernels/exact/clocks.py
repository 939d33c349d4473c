"""`flowshop.time.clock.Clock` for kernels: the same three look-ups, in a table of periods."""

from flowshop.arrays import Records
from flowshop.solver.kernels.jit import inline
from flowshop.solver.shop import Shop
from flowshop.time.clock import EDGE, EDGE_SHARE

Span = tuple[int, int]  # Of a table of periods. If it is empty, all time counts.


@inline
def project_clock(shop: Shop) -> Span:
    return 0, shop.project_periods


@inline
def stage_clock(shop: Shop, stage: int) -> Span:
    return shop.rules[stage].clock, shop.rules[stage].clock_end


@inline
def edge(time: float) -> float:
    return EDGE + EDGE_SHARE * abs(time)


@inline
def _period(periods: Records, clock: Span, time: float, counted: bool) -> int:
    """The last period that opens at or before `time`, on the inner or the outer scale; else the first."""
    first, left = clock[0], clock[1] - clock[0]
    while left > 1:
        half = left >> 1
        middle = periods[first + half]
        first += half * ((middle.counted if counted else middle.opens) <= time)
        left -= half
    return first


@inline
def reading(periods: Records, clock: Span, outer: float) -> float:
    if clock[0] == clock[1]:
        return outer
    period = periods[_period(periods, clock, outer, False)]
    return period.counted + (min(outer, period.closes) - period.opens)


@inline
def start_at(periods: Records, clock: Span, inner: float) -> float:
    if clock[0] == clock[1]:
        return inner
    period = periods[_period(periods, clock, inner + edge(inner), True)]
    return period.opens + max(inner - period.counted, 0.0)


@inline
def finish_at(periods: Records, clock: Span, inner: float) -> float:
    if clock[0] == clock[1]:
        return inner
    period = periods[_period(periods, clock, inner - edge(inner), True)]
    return min(period.opens + (inner - period.counted), period.closes)


@inline
def worked_by(shop: Shop, stage: int, dry: Records, days: int, time: float) -> float:
    """How long the stage has worked by `time`, in its own hours and the first `days` of the `dry` periods."""
    return reading(dry, (0, days), reading(shop.periods, stage_clock(shop, stage), time))


@inline
def starts(shop: Shop, stage: int, dry: Records, days: int, worked: float) -> float:
    return start_at(shop.periods, stage_clock(shop, stage), start_at(dry, (0, days), worked))


@inline
def finishes(shop: Shop, stage: int, dry: Records, days: int, worked: float) -> float:
    return finish_at(shop.periods, stage_clock(shop, stage), finish_at(dry, (0, days), worked))
