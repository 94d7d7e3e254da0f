"""A long table that sorts and filters."""

from typing import Any

import dash_ag_grid as dag

from hydrodash.messages import _


def grid(
    id: Any,
    columns: list[dict[str, Any]],
    rows: list[dict[str, Any]] | None = None,
    *,
    height: int | str | None = 420,
    options: dict[str, Any] | None = None,
    **props: Any,
) -> dag.AgGrid:
    """Draw an AG Grid that shows cells as text. With no `height` it grows to fit its rows."""
    shared = {"localeText": _grid_words(), "enableCellTextSelection": True, "suppressFieldDotNotation": True}
    if height is None:
        shared["domLayout"] = "autoHeight"
    props.setdefault("defaultColDef", {"flex": 1, "minWidth": 90})
    return dag.AgGrid(
        id=id,
        columnDefs=columns,
        rowData=rows or [],
        dashGridOptions=shared | (options or {}),
        className="grid",
        style={"height": height},
        **props,
    )


def _grid_words() -> dict[str, str]:
    return {
        "noRowsToShow": _("Nothing to show"),
        "noMatchingRows": _("Nothing to show"),
        "loadingOoo": _("Loading…"),
        "filterOoo": _("Filter…"),
        "contains": _("Contains"),
        "notContains": _("Does not contain"),
        "equals": _("Equals"),
        "notEqual": _("Does not equal"),
        "startsWith": _("Begins with"),
        "endsWith": _("Ends with"),
        "greaterThan": _("Greater than"),
        "greaterThanOrEqual": _("At least"),
        "lessThan": _("Less than"),
        "lessThanOrEqual": _("At most"),
        "inRange": _("Between"),
        "blank": _("Blank"),
        "notBlank": _("Not blank"),
        "andCondition": _("and"),
        "orCondition": _("or"),
    }
