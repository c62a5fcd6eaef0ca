"""The upper tail of the binomial distribution, as the incomplete beta function, so counts may be fractional."""

import math

import numpy as np

from valence_jit.runtime.jit import kernel

STIRLING_FROM = 30  # from here on the series is more exact than the difference of logarithms
MOST_TERMS = 1_000_000  # of the continued fraction
CLOSE_ENOUGH = 1e-15
NOT_ZERO = 1e-300
HALVINGS = 44  # of the interval in which a critical rate lies
NO_RATE = -1.0


@kernel
def _stirling_error(n: float) -> float:
    """log n! less Stirling's formula for it."""
    if n < STIRLING_FROM:
        return math.lgamma(n + 1) - (n + 0.5) * math.log(n) + n - 0.5 * math.log(2 * math.pi)
    return (1 / 12 - (1 / 360 - (1 / 1260 - 1 / (1680 * n * n)) / (n * n)) / (n * n)) / n


@kernel
def _deviance(x: float, mean: float) -> float:
    """x log(x / mean) + mean - x, without cancellation near the mean."""
    gap = x - mean
    if abs(gap) < mean / 2:
        return x * math.log1p(gap / mean) - gap
    return x * (math.log(x) - math.log(mean)) - gap


@kernel
def _fraction(a: float, b: float, x: float) -> float:
    """The continued fraction of the incomplete beta function, by Lentz's method."""
    c = 1.0
    d = 1 / (1 - (a + b) * x / (a + 1))
    value = d
    for m in range(1, MOST_TERMS):
        even = m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m))
        odd = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1))
        for term in (even, odd):
            d = 1 / (1 + term * d + NOT_ZERO)
            c = 1 + term / c + NOT_ZERO
            value *= c * d
        if abs(c * d - 1) < CLOSE_ENOUGH:
            break
    return value


@kernel
def tail(k: float, n: float, p: float) -> float:
    """P(X >= k) for X ~ B(n, p). The leading factor is in saddle-point form: log-gammas of millions would cancel."""
    if k <= 0 or p >= 1:
        return 1.0
    a = k
    b = n - k + 1
    if p <= 0 or b <= 0:
        return 0.0
    exponent = _stirling_error(a + b) - _stirling_error(a) - _stirling_error(b)
    exponent -= _deviance(a, (a + b) * p) + _deviance(b, (a + b) * (1 - p))
    factor = math.exp(exponent) * math.sqrt(a * b / (2 * math.pi * (a + b)))
    if p < (a + 1) / (a + b + 2):
        return factor * _fraction(a, b, p) / a
    return 1 - factor * _fraction(b, a, 1 - p) / b


@kernel
def critical_rates(k: np.ndarray, n: np.ndarray, alpha: float) -> np.ndarray:
    """For each count k of n, the greatest p at which its tail is at most alpha; NO_RATE for a count of 0."""
    rates = np.full(len(k), NO_RATE)
    for i in range(len(k)):
        if k[i] > 0:
            low, high = 0.0, 1.0
            for _ in range(HALVINGS):
                middle = (low + high) / 2
                if tail(k[i], n[i], middle) <= alpha:
                    low = middle
                else:
                    high = middle
            rates[i] = low
    return rates
