"""Where an import goes, and storing it there once it is confirmed."""

from dataclasses import replace
from pathlib import PurePath

from hydrodash.messages import _, fill
from hydrodash.records.importing import Changes, without_series
from hydrodash.records.project import OUTPUT_KINDS, Project, Station
from hydrodash.store import ProjectInfo
from hydrodash.web import services
from hydrodash.web.navigation import url
from hydrodash.web.pages.data.draft import Draft, File, recent
from hydrodash.web.pages.data.protocol import Order, Reply


class Destination:
    """The project that the user chose for the files, or else the likeliest one."""

    def __init__(self, order: Order, files: list[File]) -> None:
        self.info = services.projects().get(order.project)
        self._project = services.projects().load(self.info.id) if self.info else None
        self.choices = _destinations(self._project)
        chosen = order.menus.get("destination", "")
        self.chosen = chosen if chosen in self.choices else _usual_destination(self._project, files)
        self.suggested_name = _suggested_name(self._project, self.chosen, files)

    @property
    def existing(self) -> ProjectInfo | None:
        """The project that gets the files, or None if a new one is made."""
        return self.info if self.chosen == "here" else None

    def base(self) -> Project:
        """Return the project as it would be without the files."""
        if self._project is None or self.chosen == "new":
            return Project("", {}, {})
        return self._project if self.existing else without_series(self._project, "")


def _destinations(project: Project | None) -> dict[str, str]:
    choices = {}
    if project and not project.synthetic:
        choices["here"] = fill(_("This project, {name}"), name=project.name)
    if project and project.stations:
        choices["stations"] = fill(_("A new project with the stations and map of {name}"), name=project.name)
    return choices | {"new": _("A new, empty project")}


def _usual_destination(project: Project | None, files: list[File]) -> str:
    if project is None:
        return "new"
    if not project.synthetic:
        return "here"
    rows = Draft(project, files, {}, {}).rows
    return "stations" if any(row.target.station_id in project.stations for row in rows) else "new"


def _suggested_name(project: Project | None, destination: str, files: list[File]) -> str:
    if project and destination == "stations":
        return fill(_("{name}, own records"), name=project.name[:90])
    return (len(files) == 1 and PurePath(files[0].name).stem[:100].strip()) or _("New project")


def store(draft: Draft, changes: Changes, here: ProjectInfo | None, name: str) -> Reply:
    """Add to the project `here`, or else make a new one."""
    projects = services.editor().projects
    if here:
        project_id = here.id
        projects.update(
            project_id, stations=changes.stations.values(), series=changes.series, revision=here.revision
        )
    else:
        stations = {**draft.base.stations, **changes.stations}
        pair = _opening_pair(draft.base.default_pair, [stations[id] for id in changes.series])
        project = replace(draft.base, name=name, stations=stations, series=changes.series, default_pair=pair)
        project_id = projects.create(project)
    recent.forget({file.digest for file in draft.files})
    return Reply(go=url("data", project=project_id, tab="availability", imported=len(changes.series)))


def _opening_pair(usual: tuple[str, str] | None, recorded: list[Station]) -> tuple[str, str] | None:
    """Return a pair that has series, as a project made from another's stations has many that do not."""
    rain, gauges = ([s.id for s in recorded if s.kind in kinds] for kinds in (["rain"], OUTPUT_KINDS))
    if usual and usual[0] in rain and usual[1] in gauges:
        return usual
    return (rain[0], gauges[0]) if rain and gauges else None
