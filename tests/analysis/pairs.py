"""A small synthetic pair with a known answer."""

from scipy import stats

from benchmarks.synthetic import ar1, routed, storms

ONE_PATH = {"family": "gamma", "structure": "single", "loss": "none"}
TRUTH = stats.gamma(2, scale=3)
RAIN = storms(1500)
FLOW = 0.5 * routed(RAIN, TRUTH) + 1
NOISY = FLOW * 2 ** (0.15 * ar1(1500, 0.6, 0))


def codes(found):
    return {warning.code for warning in found.warnings}
