"""The registry of conceptual models."""

from hydrodash.core.models.base import ModelDefinition
from hydrodash.core.models.gr4j import GR4J
from hydrodash.core.models.hbv import HBV
from hydrodash.core.models.ihacres import IHACRES, IHACRES_CWI
from hydrodash.core.models.pdm import PDM
from hydrodash.core.models.sacsma import SACSMA
from hydrodash.core.models.topmodel import TOPMODEL

MODELS: dict[str, ModelDefinition] = {
    model.name: model for model in (GR4J, HBV, SACSMA, IHACRES, IHACRES_CWI, PDM, TOPMODEL)
}
