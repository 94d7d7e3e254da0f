"""Causal convolution of a path's input with its ordinates."""

import numpy as np
from scipy import fft

from hydrodash.core.arrays import Floats


class Router:
    """Convolves series of one length through spectra, which a caller can keep and reuse."""

    def __init__(self, steps: int, horizon_steps: int) -> None:
        self.steps = steps
        self.reach = min(horizon_steps, steps)
        self._size = fft.next_fast_len(steps + self.reach - 1, real=True)

    def spectrum(self, series: Floats) -> np.ndarray:
        return np.fft.rfft(series, self._size)

    def route(self, input_spectrum: np.ndarray, ordinates_spectrum: np.ndarray) -> Floats:
        return np.fft.irfft(input_spectrum * ordinates_spectrum, self._size)[: self.steps]
