"""The briefing: one HTML file that opens offline and prints cleanly."""

from pathlib import Path

from markupsafe import Markup

from hydrodash.messages import _, current_language, fill
from hydrodash.reports import wording
from hydrodash.reports.briefing import findings, method, pictures
from hydrodash.reports.markup import tag
from hydrodash.reports.rivers import pair_name
from hydrodash.reports.study import Study

# The file can ask for nothing, wherever it is opened.
_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
_PAGE = Markup("""<!doctype html>
<html lang="{language}">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=760">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{style}</style>
</head>
<body>
{body}
<script>{plotly}</script>
<script>{script}</script>
</body>
</html>
""")


def briefing(study: Study) -> bytes:
    """Write the briefing in the current language."""
    from plotly.offline import get_plotlyjs

    project = study.project
    subject = project.name if study.is_matrix else pair_name(study.results[0])
    title = fill(_("Travel times: {subject}"), subject=subject)
    sections = {
        "findings": (_("Findings"), findings.findings(study)),
        "outlook": (_("Outlook"), pictures.outlooks(study)),
        "map": (_("Map"), pictures.station_map(study)),
        "figures": (_("Figures"), pictures.figures(study)),
        "matrix": (_("Matrix"), pictures.matrix(study)),
        "caveats": (_("Caveats"), findings.caveats(study)),
        "credits": (_("Data credits"), [tag("p", line) for line in wording.credits(project, study.results)]),
        "repeat": (_("How to repeat it"), method.how_to_repeat(study)),
    }
    content = tag(
        "main",
        tag("h1", title),
        tag("p", wording.made_with(study.results), class_="muted"),
        tag("button", _("Print or save as PDF"), id="print", type="button"),
        *(
            # A heading stays on the page of the first thing under it.
            tag("section", tag("div", tag("h2", heading), parts[0], class_="together"), *parts[1:], id=name)
            for name, (heading, parts) in sections.items()
            if parts
        ),
    )
    mark = tag("strong", _(wording.SYNTHETIC_NOTE), class_="synthetic") if project.synthetic else None
    header = tag("header", tag("div", tag("b", "Hydrodash"), tag("span", project.name)), mark)
    # Browsers repeat a table's head on every printed page.
    rows = (tag(part, tag("tr", tag("td", cell))) for part, cell in (("thead", header), ("tbody", content)))
    folder = Path(__file__).parent
    return _PAGE.format(
        language=current_language(),
        policy=_POLICY,
        title=f"{title} ({_('Synthetic data')})" if project.synthetic else title,
        style=Markup((folder / "briefing.css").read_text("utf-8")),
        body=tag("table", *rows, class_="sheet", role="presentation"),
        plotly=Markup(get_plotlyjs()),
        script=Markup((folder / "briefing.js").read_text("utf-8")),
    ).encode()
