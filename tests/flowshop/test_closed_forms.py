"""E(T) and D(T) against numerical integration of the finish time's density."""

import math
from itertools import pairwise

import pytest
from scipy.integrate import quad

from flowshop.solver.paper.closed_forms import erlang_tardiness, normal_tardiness

DEVIATIONS_EARLY = (-40, -12, -9.01, -8.99, -5, -2, -0.5, 0, 0.3, 1, 1.99, 2.1, 3, 5, 9.99, 10.01, 20, 30, 36)


def integrate(log_density, low, high, due, knots):
    """Mean and deviation of max(0, C − due). The density is normalised here, so it needs no constant."""

    def area(function, begin, end, level):
        points = sorted({begin, end, *(knot for knot in knots if begin < knot < end)})
        return sum(
            quad(lambda c: function(c) * math.exp(log_density(c) - level), a, b, epsabs=1e-25, epsrel=1e-11)[
                0
            ]
            for a, b in pairwise(points)
        )

    # In the far tail the integrand is scaled up, to stay clear of the absolute tolerance.
    begin = max(low, due)
    level = log_density(begin) if begin > knots[len(knots) // 2] else 0.0
    total = area(lambda c: 1, low, high, 0.0)
    scale = math.exp(level) / total
    mean = scale * area(lambda c: c - due, begin, high, level)
    on_time = area(lambda c: 1, low, begin, 0.0) / total
    return mean, math.sqrt(
        scale * area(lambda c: (c - due - mean) ** 2, begin, high, level) + on_time * mean**2
    )


@pytest.mark.parametrize(("mean", "deviation"), [(100.0, 20.0), (0.5, 0.001), (60_000.0, 300.0)])
def test_normal_tardiness_matches_integration(mean, deviation):
    knots = [mean + z * deviation for z in range(-48, 49, 4)]
    for early in DEVIATIONS_EARLY:
        due = mean + early * deviation
        expected = integrate(lambda c: -(((c - mean) / deviation) ** 2) / 2, knots[0], knots[-1], due, knots)
        assert expected[0] > 0
        assert normal_tardiness(mean, deviation, due) == pytest.approx(expected, rel=1e-8, abs=0), early


@pytest.mark.parametrize(
    "shape", [0.3, 1.0, 2.5, 7.0, 29.9, 30.0, 216.0, 3000.0, 9999.0, 1e4, 45_000.5, 99_000.0, 1e7]
)
@pytest.mark.parametrize("rate", [1.0, 0.04])
def test_erlang_tardiness_matches_integration(shape, rate):
    mean, deviation = shape / rate, math.sqrt(shape) / rate

    def log_density(c):
        return (shape - 1) * math.log1p((c - mean) / mean) - rate * (c - mean)

    def log_density_near_zero(c):
        return (shape - 1) * math.log(c / mean) - rate * (c - mean)

    knots = [mean + z * deviation for z in range(-48, 49, 4)]
    low, high = max(knots[0], 0), knots[-1] + 700 / rate
    dues = [mean + early * deviation for early in DEVIATIONS_EARLY] + [(300 + shape) / rate]
    for due in dues:
        expected = integrate(log_density if shape > 100 else log_density_near_zero, low, high, due, knots)
        assert expected[0] > 0
        assert erlang_tardiness(shape, rate, due) == pytest.approx(expected, rel=1e-8, abs=0), due


def test_a_unit_without_a_due_time_is_never_late():
    assert normal_tardiness(10.0, 2.0, math.inf) == erlang_tardiness(10.0, 2.0, math.inf) == (0, 0)


def test_no_spread_leaves_the_nominal_tardiness():
    assert [normal_tardiness(10.0, 0.0, due) for due in (7.0, 10.0, 12.0)] == [(3, 0), (0, 0), (0, 0)]
