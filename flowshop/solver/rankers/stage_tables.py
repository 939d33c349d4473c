"""Crews, changeovers and clocks in ticks, for the vector kernel that goes stage by stage."""

from functools import lru_cache

import numpy as np

from flowshop.arrays import LANES, Order, Skies, Ticks, Times, aligned
from flowshop.solver.features import Feature
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.kernels.vector.crews import AFTER_LAG, WEATHER, Crews
from flowshop.solver.kernels.vector.dry_time import CELLS, INTO, OUT_OF, fill_dry_maps
from flowshop.solver.rankers.ticks import LAST_TICK, Scale
from flowshop.solver.shop import PERIOD, Shop
from flowshop.time.clock import Clock

# What that kernel can time.
STAGE_BY_STAGE = (
    Feature.GAPS
    | Feature.SEVERAL_CREWS
    | Feature.PASSING
    | Feature.CHANGEOVERS
    | Feature.SKIPPED_CHANGEOVERS
    | Feature.STAGE_CLOCKS
    | Feature.ELAPSED_LAGS
    | Feature.WORK_UNDER_WAY
)


def changeovers_from_origin(shop: Shop, scale: Scale) -> Times:
    """Ticks begin at the origin. A crew that is there earlier has done that much of its first changeover."""
    changeovers = shop.changeovers.copy()
    for rule, available in zip(shop.rules, shop.available, strict=True):
        if rule["named"] >= 0 and scale.narrow:
            changeovers[rule["table"] :][: rule["named"] + 1] += min(available, 0.0)
    return changeovers


def families_of(shop: Shop, scale: Scale) -> Ticks:
    """[unit, stage]; without stages if there are no changeovers."""
    families = shop.families if shop.changeovers.size else shop.families[:0]
    return np.array(families.T + 1, scale.tick_type, order="C")


def crews_of(shop: Shop, scale: Scale, dry_maps: Ticks | None = None) -> Crews:
    """Without `dry_maps` no day is lost."""
    units, by_unit = shop.unit_count, families_of(shop, scale)
    families = aligned((*by_unit.shape, LANES), scale.tick_type)
    families[:] = by_unit[:, :, None]
    maps, stage_maps = _maps(shop, scale)
    if dry_maps is None:
        dry_maps = new_weather_maps(shop, scale, 0)
    else:
        stage_maps[:, WEATHER] = _weather_numbers(shop)
    return Crews(
        rules=shop.rules,
        changeovers=scale.ticks(changeovers_from_origin(shop, scale)),
        lag=scale.ticks(np.where(shop.rules["lag_elapses"], 0.0, shop.lag)),
        arrival=scale.ticks(shop.available),
        operations=np.count_nonzero(shop.durations, axis=0),
        families=families,
        last_work=_last_work(shop, scale),
        maps=maps,
        dry_maps=dry_maps,
        stage_maps=stage_maps,
        ready=aligned((units, LANES), scale.tick_type),
        finish=aligned((units, LANES), scale.tick_type),
        times=aligned((units, LANES), scale.tick_type),
        queue=aligned((units, 3, LANES), scale.tick_type),
        state=aligned((shop.rules["crews"].max(), 2, LANES), scale.tick_type),
        scratch=aligned((2, LANES), scale.tick_type),
    )


def _last_work(shop: Shop, scale: Scale) -> Ticks:
    present = np.arange(shop.last_work.shape[1]) < shop.rules["crews"][:, None]
    by_free = np.argsort(np.where(present, shop.last_work["free"], np.inf), kind="stable")
    crews = np.take_along_axis(shop.last_work, by_free, axis=1)
    return np.stack([scale.ticks(crews["free"]), (crews["family"] + 1).astype(scale.tick_type)], axis=-1)


def _maps(shop: Shop, scale: Scale) -> tuple[Ticks, Order]:
    """Each distinct clock or elapsed lag as a table from tick to tick, and which ones each stage uses."""
    numbers: dict[tuple[bytes, int, float], int] = {}
    stage_maps = np.full((shop.stage_count, 4), -1)
    for stage, rule in enumerate(shop.rules):
        if own := shop.periods[rule["clock"] : rule["clock_end"]].tobytes():
            for step in (INTO, OUT_OF):
                stage_maps[stage, step] = numbers.setdefault((own, step, 0.0), len(numbers))
        if rule["lag_elapses"]:
            key = shop.periods[: shop.project_periods].tobytes(), AFTER_LAG, shop.lag[stage]
            stage_maps[stage, AFTER_LAG] = numbers.setdefault(key, len(numbers))
    maps = np.array([_map(*key, scale) for key in numbers], scale.tick_type)
    return maps.reshape(len(numbers), LAST_TICK + 1), stage_maps


def _weather_numbers(shop: Shop) -> Order:
    """[stage]: the number of its map, or −1. Stages with the same weather and calendar share a map."""
    numbers: dict[tuple[int, int], int] = {}
    kinds = shop.rules[["weather", "clock"]].tolist()
    return np.array([numbers.setdefault(kind, len(numbers)) if kind[0] else -1 for kind in kinds])


def new_weather_maps(shop: Shop, scale: Scale, blocks: int) -> Ticks:
    return np.zeros((blocks, _weather_numbers(shop).max() + 1, 2, CELLS, LANES), scale.tick_type)


def fill_weather_maps(shop: Shop, scale: Scale, skies: Skies, maps: Ticks) -> None:
    """Fill one block's `maps`."""
    for number, own in enumerate(maps):
        stage = int(np.argmax(_weather_numbers(shop) == number))
        fill_dry_maps(shop, stage, skies, 1 / scale.ticks_per_time, new_timetable(shop).dry, own)


def _clock(periods: bytes) -> Clock:
    return Clock(*(np.frombuffer(periods, PERIOD)[field].copy() for field in Clock._fields))


def _every_tick(scale: Scale) -> Times:
    return np.arange(LAST_TICK + 1) / scale.ticks_per_time


@lru_cache(maxsize=64)  # Every thread asks in every cycle.
def _map(periods: bytes, step: int, lag: float, scale: Scale) -> Ticks:
    clock, times = _clock(periods), _every_tick(scale)
    if step == AFTER_LAG:
        return scale.ticks(clock.reading(clock.finish_at(times) + lag))
    return scale.ticks(clock.reading(times) if step == INTO else clock.finish_at(times))


@lru_cache(maxsize=4)
def _elapsed(periods: bytes, scale: Scale) -> Times:
    return _clock(periods).finish_at(_every_tick(scale))


def elapsed_by_tick(shop: Shop, scale: Scale) -> Times:
    """Empty unless elapsed time is charged."""
    return (
        _elapsed(shop.periods[: shop.project_periods].tobytes(), scale)
        if shop.charging.elapsed
        else np.zeros(0)
    )
