"""Mean and standard deviation of the tardiness T = max(0, C − due), for a normal or an Erlang finish C.

The textbook forms subtract nearly equal numbers at both ends. So the variance is never taken as
E(T²) − E(T)² for a unit that is likely to be late, and the far tail comes from continued fractions in
which the leading terms have been cancelled by hand.
"""

import math

from flowshop.solver.kernels.jit import kernel

ROOT_TWO = math.sqrt(2)
ROOT_TWO_PI = math.sqrt(2 * math.pi)
LARGE_SHAPE = 10_000.0  # The series takes some √shape terms; from here the expansion is as exact.


@kernel
def normal_tardiness(mean: float, deviation: float, due: float) -> tuple[float, float]:
    """With z = (mean − due) / deviation: E(T) = σ (z Φ + φ) and E(T²) = σ² ((z² + 1) Φ + z φ)."""
    if mean - due >= 9 * deviation:
        return mean - due, deviation
    if due - mean >= 39 * deviation:  # The density has underflowed.
        return 0.0, 0.0
    z = (mean - due) / deviation
    density = math.exp(-z * z / 2) / ROOT_TWO_PI
    if z < -10:
        # Laplace: Φ / φ = 1 / (−z + first), first = 1 / (−z + second), second = 2 / (−z + ...).
        second = 0.0
        for depth in range(12, 1, -1):
            second = depth / (second - z)
        first = 1 / (second - z)
        expected = density * first / (first - z)
        variance = expected * (second - expected)
    else:
        late = math.erfc(-z / ROOT_TWO) / 2
        expected = z * late + density
        variance = z * z * late * (1 - late) + late + density * (z * (1 - 2 * late) - density)
    return deviation * expected, deviation * math.sqrt(max(variance, 0.0))


@kernel
def _gamma_density(shape: float, x: float) -> float:
    """x^shape e^−x / Γ(shape); by Stirling's series where the logarithms would be large and cancel."""
    if shape < 30:
        return math.exp(shape * math.log(x) - x - math.lgamma(shape))
    excess, square = (x - shape) / shape, shape * shape
    stirling = (1 / 12 - (1 / 360 - (1 / 1260 - 1 / (1680 * square)) / square) / square) / shape
    return math.sqrt(shape) / ROOT_TWO_PI * math.exp(shape * (math.log1p(excess) - excess) - stirling)


@kernel
def _gamma_below(shape: float, x: float, density: float) -> float:
    """The regularised incomplete gamma function P(shape, x), for x not far above the shape."""
    if density == 0:
        return 0.0
    if shape < LARGE_SHAPE:
        term = total = 1 / shape
        while term > 1e-17 * total:
            shape += 1
            term *= x / shape
            total += term
        return min(density * total, 1.0)
    # Temme's uniform expansion, to the second order.
    excess = (x - shape) / shape
    eta = math.copysign(math.sqrt(2 * max(excess - math.log1p(excess), 0.0)), excess)
    first = -1 / 3 + eta * (1 / 12 + eta * (-2 / 135 + eta * (1 / 864 + eta / 2835)))
    second = -1 / 540 + eta * (-1 / 288 + eta / 378)
    rest = math.exp(-shape * eta * eta / 2) / (ROOT_TWO_PI * math.sqrt(shape)) * (first + second / shape)
    return math.erfc(-eta * math.sqrt(shape / 2)) / 2 - rest


@kernel
def erlang_tardiness(shape: float, rate: float, due: float) -> tuple[float, float]:
    """The shape k need not be whole. With x = rate × due, Q = 1 − P(k, x) and g = x^k e^−x / Γ(k):

    rate E(T) = (k − x) Q + g and rate² E(T²) = ((k − x)² + k) Q + (k − x + 1) g.
    """
    x = rate * due
    if x <= 0:
        return shape / rate - due, math.sqrt(shape) / rate
    if shape <= 0 or math.isinf(x):
        return 0.0, 0.0
    density, gap = _gamma_density(shape, x), shape - x
    if -gap > 2 * math.sqrt(shape) + 1:
        # Legendre: Q / g = 1 / (1 − gap + first), first = (k − 1) / (3 − gap + second), and so on.
        second = 0.0
        for depth in range(100, 1, -1):
            second = depth * (shape - depth) / (2 * depth + 1 - gap + second)
        first = (shape - 1) / (3 - gap + second)
        late = density / (1 - gap + first)
        expected = late * (1 + first)
        variance = late * (2 + (4 + second) * first) - expected * expected
    else:
        early = _gamma_below(shape, x, density)
        late = 1 - early
        expected = gap * late + density
        variance = gap * gap * late * early + shape * late + density * (gap * (early - late) + 1 - density)
    return max(expected, 0.0) / rate, math.sqrt(max(variance, 0.0)) / rate
