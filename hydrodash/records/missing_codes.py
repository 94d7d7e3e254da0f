"""Numbers that agencies and loggers write in place of a missing value."""

import numpy as np

from hydrodash.core.arrays import Floats, Mask
from hydrodash.records.project import TEMPERATURE_KINDS, Kind

_CODES = (
    -99, -99.9, -99.99, -999, -999.9, -999.99, -999.999, -9999, -9999.9, -9999.99, -99999, -99999.9, -999999,
    -9999999, -777, -888, -88.8, -6999, -7999, -7777, -8888, -32767, -32768, 99999.9, 999999,
)  # fmt: skip
_CODES_IF_ONLY_NEGATIVE = (-1, -9, -9.9, -9.99, -9.999)
_CODES_IF_FAR_ABOVE = (999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999)
_CODES_BELOW = -88  # Where a value may be negative, every negative code lies below this.
_FILL_VALUE = 1e20  # NetCDF tools write this number or a larger one.


def missing_codes(values: Floats, kind: Kind | None) -> Mask:
    """Mark the values that are codes.

    A number that could be a value is a code only far from the other values.
    """
    lowest = _CODES_BELOW if kind in (*TEMPERATURE_KINDS, "level") else 0
    if not ((values < lowest) | (values > 998)).any():
        return np.zeros(len(values), dtype=bool)
    coded = _is_any(values, _CODES)
    if kind not in ("rain", "discharge", "pet"):
        coded &= (values > 0) | (values < 1.5 * np.nanmin(values[~coded], initial=0))
    coded |= np.abs(values) >= _FILL_VALUE
    negative = (values < 0) & ~coded
    if kind not in (*TEMPERATURE_KINDS, "level") and _is_any(values[negative], _CODES_IF_ONLY_NEGATIVE).all():
        coded |= negative
    high = _is_any(values, _CODES_IF_FAR_ABOVE)
    if (others := ~high & ~coded).any():
        coded |= high & (values > 3 * np.nanmax(values[others], initial=0))
    return coded


def _is_any(values: Floats, codes: tuple[float, ...]) -> Mask:
    """Compare in single precision, in which many files hold their codes."""
    with np.errstate(over="ignore"):
        return np.isin(values.astype(np.float32), np.array(codes, dtype=np.float32))
