"""The menus that name a model, from the registries."""

from typing import Any

import dash_mantine_components as dmc

from hydrodash.analysis.request.options import NAMED_MODELS
from hydrodash.analysis.request.settings import TRANSFER
from hydrodash.core.families import FAMILIES
from hydrodash.core.fitting.objectives import OBJECTIVES
from hydrodash.core.optimizers import OPTIMIZERS
from hydrodash.core.transfer_function.losses import LOSSES
from hydrodash.core.transfer_function.structures import STRUCTURES
from hydrodash.messages import N_, _
from hydrodash.web.components.selects import registry_options, select

TRANSFER_PARTS = ("family", "structure", "loss")  # a conceptual model has none of these
MENUS: dict[str, tuple[str, str, Any]] = {
    "model": (N_("Model"), N_("A transfer function, or a standard daily model with stores."), NAMED_MODELS),
    "family": (N_("Family"), N_("The shape of the travel-time distribution."), FAMILIES),
    "structure": (N_("Structure"), N_("How the input is shared between a fast and a slow path."), STRUCTURES),
    "loss": (N_("Losses"), N_("How the rain that never reaches the river is taken off."), LOSSES),
    "optimizer": (N_("Optimiser"), N_("The method that searches for the best parameters."), OPTIMIZERS),
    "objective": (N_("Objective"), N_("The measure of fit that the search improves."), OBJECTIVES),
}


def model_menu(id: Any, name: str, value: str, **props: Any) -> dmc.Select:
    """Draw the menu of the setting `name`. Each choice shows its line of help."""
    label, help, registry = MENUS[name]
    options = registry_options(registry)
    helps = {key: _(entry.help) for key, entry in registry.items()}
    if name == "model":
        options.insert(0, {"value": TRANSFER, "label": _("Transfer function")})
        helps[TRANSFER] = _("Losses, then one or two travel-time distributions.")
    return select(
        id,
        _(label),
        options,
        value,
        help=_(help),
        renderOption={"function": "optionWithHelp", "options": helps},
        comboboxProps={"width": 380, "position": "bottom-start"},
        maxDropdownHeight=480,
        **props,
    )
