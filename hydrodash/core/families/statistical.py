"""Families that are common probability distributions."""

import math

import numpy as np
from scipy import special

from hydrodash.core.arrays import Floats
from hydrodash.core.families.base import Family, LagRange, lag_parameter
from hydrodash.core.parameters import Parameter
from hydrodash.messages import N_

TINY = 1e-300


def _lognormal_parameters(lags: LagRange) -> tuple[Parameter, ...]:
    low, high, typical = np.log([lags.shortest, lags.longest, lags.typical]).tolist()
    return (
        Parameter(
            "mu",
            N_("Logarithm of the median in days"),
            "ln(d)",
            low,
            high,
            minimum=-15,
            maximum=10,
            typical=typical,
        ),
        Parameter(
            "sigma", N_("Spread of the logarithm of time"), "", 0.04, 2.5, log=True, maximum=4, typical=0.9
        ),
    )


def _lognormal_survival(t: Floats, mu: float, sigma: float) -> Floats:
    return special.ndtr((mu - np.log(t + TINY)) / sigma)


def _lognormal_integrated_survival(t: Floats, mu: float, sigma: float) -> Floats:
    z = (mu - np.log(t + TINY)) / sigma
    return math.exp(mu + sigma**2 / 2) * special.ndtr(z + sigma) - t * special.ndtr(z)


def _lognormal_moments(mu: float, sigma: float) -> tuple[float, float]:
    mean = math.exp(mu + sigma**2 / 2)
    return mean, mean**2 * math.expm1(sigma**2)


LOGNORMAL = Family(
    "lognormal",
    N_("Log-normal"),
    N_("A quick rise and a long tail. It suits most rivers."),
    _lognormal_parameters,
    _lognormal_survival,
    _lognormal_integrated_survival,
    _lognormal_moments,
)


def _gamma_parts(x: Floats, shape: float) -> tuple[Floats, Floats]:
    """Return Q(shape + 1, x), and its excess over Q(shape, x). SciPy's Q is slow for a shape below 1."""
    return special.gammaincc(shape + 1, x), np.exp(shape * np.log(x + TINY) - x - math.lgamma(shape + 1))


def _gamma_survival(t: Floats, shape: float, scale: float) -> Floats:
    upper, excess = _gamma_parts(t / scale, shape)
    return np.maximum(upper - excess, 0.0)


def _gamma_integrated_survival(t: Floats, shape: float, scale: float) -> Floats:
    x = t / scale
    upper, excess = _gamma_parts(x, shape)
    return scale * ((shape - x) * upper + x * excess)


GAMMA = Family(
    "gamma",
    N_("Gamma (Nash cascade)"),
    N_("Water passes through a chain of equal linear stores."),
    lambda lags: (
        Parameter(
            "shape",
            N_("Number of stores in the chain"),
            "",
            0.2,
            50,
            log=True,
            minimum=0.05,
            maximum=1e4,
            typical=1.3,
        ),
        lag_parameter("scale", N_("Time constant of each store"), lags, 1.5),
    ),
    _gamma_survival,
    _gamma_integrated_survival,
    lambda shape, scale: (shape * scale, shape * scale**2),
)


def _weibull_exponent(t: Floats, shape: float, scale: float) -> Floats:
    return np.exp(np.minimum(shape * np.log(t / scale + TINY), 7.0))


def _weibull_integrated_survival(t: Floats, shape: float, scale: float) -> Floats:
    x = _weibull_exponent(t, shape, scale)
    # Written by parts, which stays exact where x underflows.
    return scale * math.gamma(1 + 1 / shape) * special.gammaincc(1 + 1 / shape, x) - t * np.exp(-x)


def _weibull_moments(shape: float, scale: float) -> tuple[float, float]:
    mean = scale * math.gamma(1 + 1 / shape)
    return mean, scale**2 * math.gamma(1 + 2 / shape) - mean**2


WEIBULL = Family(
    "weibull",
    N_("Weibull"),
    N_("Like the gamma, with a tail that can be shorter or longer."),
    lambda lags: (
        Parameter(
            "shape",
            N_("Sharpness of the peak"),
            "",
            0.35,
            12,
            log=True,
            minimum=0.15,
            maximum=100,
            typical=1.2,
        ),
        lag_parameter("scale", N_("Time by which 63% has arrived"), lags, 1.5),
    ),
    lambda t, shape, scale: np.exp(-_weibull_exponent(t, shape, scale)),
    _weibull_integrated_survival,
    _weibull_moments,
)


def _bell(z: Floats | float) -> Floats:
    return np.exp(-0.5 * np.square(z)) / math.sqrt(2 * math.pi)


def _normal_integrated_survival(t: Floats, mean: float, sd: float) -> Floats:
    z = (t - mean) / sd
    return sd * (_bell(z) - z * special.ndtr(-z)) / special.ndtr(mean / sd)


def _normal_moments(mean: float, sd: float) -> tuple[float, float]:
    lift = float(_bell(mean / sd) / special.ndtr(mean / sd))
    return mean + sd * lift, sd**2 * (1 - lift * (mean / sd + lift))


NORMAL = Family(
    "normal",
    N_("Normal"),
    N_("A symmetric bell, cut off at time zero."),
    lambda lags: (
        lag_parameter("mean", N_("Centre of the bell before it is cut"), lags),
        lag_parameter("sd", N_("Width of the bell before it is cut"), lags),
    ),
    lambda t, mean, sd: special.ndtr((mean - t) / sd) / special.ndtr(mean / sd),
    _normal_integrated_survival,
    _normal_moments,
)


def _beta_survival(t: Floats, a: float, b: float, duration: float) -> Floats:
    return special.betainc(b, a, np.maximum(1 - t / duration, 0.0))


def _beta_integrated_survival(t: Floats, a: float, b: float, duration: float) -> Floats:
    return duration * a / (a + b) * _beta_survival(t, a + 1, b, duration) - t * _beta_survival(
        t, a, b, duration
    )


BETA = Family(
    "beta",
    N_("Beta"),
    N_("A flexible shape that ends after a set duration."),
    lambda lags: (
        Parameter(
            "a", N_("Shape of the rise"), "", 0.2, 30, log=True, minimum=0.05, maximum=1e3, typical=1.3
        ),
        Parameter(
            "b", N_("Shape of the recession"), "", 0.5, 100, log=True, minimum=0.05, maximum=1e3, typical=6
        ),
        lag_parameter("duration", N_("Time by which all has arrived"), lags, 4),
    ),
    _beta_survival,
    _beta_integrated_survival,
    lambda a, b, duration: (duration * a / (a + b), duration**2 * a * b / ((a + b) ** 2 * (a + b + 1))),
)

EXPONENTIAL = Family(
    "exponential",
    N_("Simple (linear store)"),
    N_("One store that drains in proportion to what it holds."),
    lambda lags: (lag_parameter("time_constant", N_("Mean time spent in the store"), lags, 1.5),),
    lambda t, time_constant: np.exp(-t / time_constant),
    lambda t, time_constant: time_constant * np.exp(-t / time_constant),
    lambda time_constant: (time_constant, time_constant**2),
)
