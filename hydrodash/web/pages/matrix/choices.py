"""What the matrix's menus ask for: the model, which is also the project's, and the measure in the cells."""

from collections.abc import Sequence

from dash import Input, Output, State

from hydrodash.analysis.request.matrix import Pair
from hydrodash.analysis.request.options import check_settings
from hydrodash.analysis.request.settings import TRANSFER, Settings
from hydrodash.figures.matrix import MEASURES, Cell, Measure, cells_of, failed_cell
from hydrodash.reports.rivers import standings
from hydrodash.web import services
from hydrodash.web.callbacks import clientside_callback
from hydrodash.web.components.model_menus import TRANSFER_PARTS
from hydrodash.web.navigation import in_address
from hydrodash.web.pages.matrix.ids import MatrixId
from hydrodash.web.regions import Changes, action
from hydrodash.web.sheet import Sheet
from hydrodash.web.view import View

MENUS = {name: MatrixId[name.upper()] for name in ("model", *TRANSFER_PARTS)}
# Regions and actions read the menus themselves, so the cells never stand under a model that is not theirs.
MENU_INPUTS = [Input(id, "value") for id in MENUS.values()]
MENU_STATES = [State(id, "value") for id in MENUS.values()]


def chosen_settings(view: View, menus: Sequence[str | None]) -> Settings:
    """Return the project's settings, with the model that the menus name."""
    chosen = {name: value for name, value in zip(MENUS, menus, strict=True) if value}
    settings = view.info.settings.model_copy(update=chosen)
    if settings != view.info.settings:  # Fixed values and bounds belong to one model.
        settings = settings.model_copy(update={"fix": {}, "bounds": {}, "topographic_index": None})
    check_settings(settings)
    return settings


def chosen_sheet(view: View, menus: Sequence[str | None]) -> Sheet:
    settings = chosen_settings(view, menus)
    if settings.model != TRANSFER:
        # A conceptual model ignores the parts. With their defaults, every page finds its one stored run.
        settings = settings.model_copy(update={part: getattr(Settings(), part) for part in TRANSFER_PARTS})
    return Sheet.of(view, settings)


def measure_name(view: View) -> str:
    return view.query["measure"] if view.query.get("measure") in MEASURES else next(iter(MEASURES))


def measure_of(view: View) -> Measure:
    return MEASURES[measure_name(view)]


def sheet_cells(sheet: Sheet) -> dict[Pair, Cell]:
    measure = measure_of(sheet.view)
    failed = {pair: failed_cell(job.error) for pair, job in sheet.jobs.items() if job.status == "failed"}
    return failed | cells_of(sheet.results, measure, standings(sheet.rivers))


# Dash names a callback without outputs by its inputs, so these are in another order than `in_address` has.
@action(MENU_INPUTS[::-1], State(MatrixId.SEEN, "data"), *MENU_STATES)
def keep_model(view: View, shown: dict[str, str], *menus: str) -> Changes:
    """An editor's choice becomes the project's. A viewer's stays in their address."""
    if not services.can_edit():
        return {}
    settings = chosen_sheet(view, menus).settings
    seen = view.info.settings.model_copy(update={name: shown[name] for name in MENUS})
    services.editor().projects.set_settings(view.project_id, settings, seen=seen)
    return {MatrixId.SEEN: {"data": settings.model_dump(include=set(MENUS))}}


in_address(MENUS)
in_address({"measure": MatrixId.MEASURE, "links": Input(MatrixId.LINKS, "checked")})
clientside_callback(
    f"model => Array({len(TRANSFER_PARTS)}).fill(model !== '{TRANSFER}')",
    *(Output(MENUS[name], "disabled") for name in TRANSFER_PARTS),
    Input(MatrixId.MODEL, "value"),
)
