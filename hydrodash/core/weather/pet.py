"""Potential evapotranspiration where none is measured."""

import numpy as np

from hydrodash.core.arrays import Floats

CONSTANT_MM_PER_DAY = 3.0
LATENT_HEAT_MJ_PER_KG = 2.45


def extraterrestrial_radiation_mj(day_of_year: Floats, latitude: float) -> Floats:
    """Return the radiation above the atmosphere in MJ per square metre and day (FAO-56, equation 21)."""
    phi = np.radians(latitude)
    season = 2 * np.pi * day_of_year / 365
    declination = 0.409 * np.sin(season - 1.39)
    sunset = np.arccos(np.clip(-np.tan(phi) * np.tan(declination), -1, 1))
    height = sunset * np.sin(phi) * np.sin(declination) + np.cos(phi) * np.cos(declination) * np.sin(sunset)
    return 24 * 60 / np.pi * 0.082 * (1 + 0.033 * np.cos(season)) * height


def oudin_mm_per_day(temperature_c: Floats, day_of_year: Floats, latitude: float) -> Floats:
    """Estimate PET as Ra (T + 5) / 100, with Ra in mm a day and T the day's mean (Oudin et al. 2005)."""
    radiation_mm = extraterrestrial_radiation_mj(day_of_year, latitude) / LATENT_HEAT_MJ_PER_KG
    return radiation_mm * np.maximum(temperature_c + 5, 0) / 100


def hargreaves_mm_per_day(
    highest_c: Floats, lowest_c: Floats, day_of_year: Floats, latitude: float
) -> Floats:
    """Estimate PET from each day's highest and lowest temperature (FAO-56, equation 52).

    It is 0.0023 Ra (T + 17.8) sqrt(highest - lowest), with Ra in mm a day and T midway between the two.
    """
    radiation_mm = extraterrestrial_radiation_mj(day_of_year, latitude) / LATENT_HEAT_MJ_PER_KG
    warmth_c = np.maximum((highest_c + lowest_c) / 2 + 17.8, 0)
    return 0.0023 * radiation_mm * warmth_c * np.sqrt(np.maximum(highest_c - lowest_c, 0))
