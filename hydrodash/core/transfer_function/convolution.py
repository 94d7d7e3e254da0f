"""Causal convolution of a path's input with its ordinates, by overlap-save."""

import math

import numpy as np
from scipy import fft

BLOCK_REACHES = 3  # the longest block, in lengths of the ordinates
SIMD_BYTES = 16


class Router:
    """A convolution of series of one length through their spectra, which a caller can keep and reuse.

    Time is the last axis. Blocks keep the cost in proportion to the length; they come in pairs, as
    the FFT does two rows at once.
    """

    def __init__(self, steps: int, horizon_steps: int) -> None:
        self.steps = steps
        self.reach = min(horizon_steps, steps)
        self._blocks = 2 * math.ceil(steps / (2 * BLOCK_REACHES * self.reach))
        self._block = math.ceil(steps / self._blocks)
        self._size = fft.next_fast_len(self._block + self.reach - 1, real=True)
        self._overlap = self._size - self._block

    def input_spectrum(self, series: np.ndarray) -> np.ndarray:
        rows = series.shape[:-1]
        padded = np.zeros((*rows, self._overlap + self._blocks * self._block), series.dtype)
        padded[..., self._overlap : self._overlap + self.steps] = series
        strides = *padded.strides[:-1], self._block * padded.itemsize, padded.itemsize
        return fft.rfft(np.ndarray((*rows, self._blocks, self._size), padded.dtype, padded, strides=strides))

    def ordinates_spectrum(self, ordinates: np.ndarray) -> np.ndarray:
        *rows, length = ordinates.shape
        count = math.prod(rows)
        # The FFT takes a full group of rows in about the time of one, and any rest one by one.
        group = 1 if count == 1 else SIMD_BYTES // ordinates.itemsize
        padded = np.zeros((group * math.ceil(count / group), self._size), ordinates.dtype)
        padded[:count, :length] = ordinates.reshape(count, length)
        return fft.rfft(padded)[:count].reshape(*rows, 1, -1)

    def route(self, spectrum: np.ndarray) -> np.ndarray:
        """Return the outflow, from the product of the two spectra."""
        blocks = fft.irfft(spectrum, self._size)[..., self._overlap :]
        return blocks.reshape(*spectrum.shape[:-2], -1)[..., : self.steps]
