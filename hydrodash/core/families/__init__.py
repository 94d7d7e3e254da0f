"""The registry of transfer-function families."""

from hydrodash.core.families.base import Distribution, Family, LagRange
from hydrodash.core.families.statistical import BETA, EXPONENTIAL, GAMMA, LOGNORMAL, NORMAL, WEIBULL
from hydrodash.core.families.synthetic import CLARK, SCS, SNYDER

__all__ = ["FAMILIES", "Distribution", "Family", "LagRange"]

FAMILIES: dict[str, Family] = {
    family.name: family
    for family in (LOGNORMAL, GAMMA, WEIBULL, NORMAL, BETA, EXPONENTIAL, SCS, CLARK, SNYDER)
}
