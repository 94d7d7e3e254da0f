"""The arrays of a run in little space.

What a calibration took from the records is stored once for all the runs that have it in common. The flow's
two paths, weighted rain and sensitivities keep six digits. Every other array comes back exactly.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from hydrodash.analysis.results.schema import Outcome
from hydrodash.records.packing import digest_of, pack_arrays, unpack_arrays

Arrays = dict[str, np.ndarray]

_SHARED = ("time", "input", "observed")
_OTHER_PATH = {"fast": "slow", "slow": "fast"}
_KEPT_BITS = 20  # of the mantissa, so the relative error is under one in a million
_LEAST_FILTERED = 100  # values; a shorter array gains nothing
_BASE = "base beside "  # The constant base flow stands in for the path that this names.
_STEPS = "steps of "


class PackedArrays(NamedTuple):
    data: bytes
    shared: dict[str, bytes]  # by digest


def pack_outcome(outcome: Outcome) -> PackedArrays:
    arrays = {
        name: _rounded(array) if name.startswith("sensitivity_") else np.asarray(array)
        for name, array in outcome.arrays.items()
    }
    shared = []
    if {*_SHARED, "simulated", *_OTHER_PATH} <= arrays.keys():
        arrays = _without_one_path(arrays)
        for name in _SHARED:
            if name == "input" and outcome.summary.get("other_inputs"):
                # Weighted rain depends on the calibrated weights, so no other run has it.
                arrays[name] = _rounded(arrays[name])
            else:
                one = {name: arrays.pop(name)}
                shared.append(min(pack_arrays(one), pack_arrays(_as_steps(one)), key=len))
    return PackedArrays(pack_arrays(_as_steps(arrays)), {digest_of(data): data for data in shared})


def unpack_outcome(parts: Iterable[bytes], prefix: str = "") -> Arrays:
    """Return the arrays of a run from its own data and what it shares. Version 0.1.0 wrote a plain .npz."""
    arrays = {}
    for part in parts:
        for key, array in unpack_arrays(part).items():
            if key.startswith(_STEPS):
                dtype, name = key.removeprefix(_STEPS).split(" ", 1)
                arrays[name] = _from_steps(array).view(dtype)
            else:
                arrays[key] = array
    for path, other in _OTHER_PATH.items():
        if (base := arrays.pop(_BASE + path, None)) is not None:
            arrays[path] = np.maximum(arrays["simulated"] - base - arrays[other], 0.0)
    return {name: array for name, array in arrays.items() if name.startswith(prefix)}


def _without_one_path(arrays: Arrays) -> Arrays:
    """Drop the path that packs larger.

    Simulated flow is fast + slow + a constant, so it can be worked out again.
    """
    base = arrays["simulated"] - arrays["fast"] - arrays["slow"]
    noise = 1e-12 * np.abs(arrays["simulated"]).max()
    if not (np.ptp(base) <= noise and min(arrays["fast"].min(), arrays["slow"].min()) >= -noise):
        return arrays
    paths = ({path: _rounded(arrays[path])} for path in _OTHER_PATH)
    kept = min(paths, key=lambda path: len(pack_arrays(_as_steps(path))))
    rest = {name: array for name, array in arrays.items() if name not in _OTHER_PATH}
    return rest | kept | {_BASE + _OTHER_PATH[min(kept)]: np.median(base)}


def _rounded(values: np.ndarray) -> np.ndarray:
    mantissa, exponent = np.frexp(values)
    return np.ldexp(np.round(mantissa * 2**_KEPT_BITS), exponent - _KEPT_BITS)


def _as_steps(arrays: Mapping[str, np.ndarray]) -> Arrays:
    """Return each long series of floats or times as the differences of their bits, with a row for each byte.

    This loses nothing, and the high bytes of a smooth series then compress well (delta and shuffle filters).
    """
    stored = {}
    for name, array in arrays.items():
        array = np.asarray(array)
        filtered = array.dtype.kind in "fM" and array.itemsize in (4, 8) and array.dtype.isnative
        if filtered and array.ndim == 1 and len(array) > _LEAST_FILTERED:
            bits = np.ascontiguousarray(array).view(f"u{array.itemsize}")
            steps = np.diff(bits, prepend=bits.dtype.type(0)) + _bias(array.itemsize)
            planes = steps.astype(f"<u{array.itemsize}").view(np.uint8).reshape(-1, array.itemsize).T
            stored[f"{_STEPS}{array.dtype.name} {name}"] = np.ascontiguousarray(planes)
        else:
            stored[name] = array
    return stored


def _from_steps(planes: np.ndarray) -> np.ndarray:
    width = len(planes)
    steps = np.ascontiguousarray(planes.T).view(f"<u{width}")[:, 0] - _bias(width)
    return np.cumsum(steps, dtype=f"u{width}")


def _bias(width_bytes: int) -> np.ndarray:
    """Return what is added to each step, so that a small step down does not change every byte."""
    return np.full(width_bytes, 0x80, np.uint8).view(f"u{width_bytes}")
