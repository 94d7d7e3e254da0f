"""Potential evapotranspiration where none is measured."""

import numpy as np

from hydrodash.core.arrays import Floats

CONSTANT_MM_PER_DAY = 3.0
LATENT_HEAT_MJ_PER_KG = 2.45


def extraterrestrial_radiation_mj(day_of_year: Floats, latitude: float) -> Floats:
    """Per square metre and day (FAO-56, equation 21)."""
    phi = np.radians(latitude)
    season = 2 * np.pi * day_of_year / 365
    declination = 0.409 * np.sin(season - 1.39)
    sunset = np.arccos(np.clip(-np.tan(phi) * np.tan(declination), -1, 1))
    height = sunset * np.sin(phi) * np.sin(declination) + np.cos(phi) * np.cos(declination) * np.sin(sunset)
    return 24 * 60 / np.pi * 0.082 * (1 + 0.033 * np.cos(season)) * height


def oudin_mm_per_day(temperature_c: Floats, day_of_year: Floats, latitude: float) -> Floats:
    radiation_mm = extraterrestrial_radiation_mj(day_of_year, latitude) / LATENT_HEAT_MJ_PER_KG
    return radiation_mm * np.maximum(temperature_c + 5, 0) / 100
