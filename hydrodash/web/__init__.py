"""The dashboard. `app.create_app(config)` builds it.

A page is a function of its address and of the project's revision. The shell alone watches both: no page
polls, or works out what has changed. To add one, put a module or package in `pages/` that defines `PAGE`.
Its name is its address:

    class MineId(Ids):                                      # web.ids; MineId.FIT is "mine-fit"
        FIT = auto()
        SCALE = auto()
        ANSWER = auto()

    def layout(view: View) -> html.Div:                     # view.project, .input, .output, .run, .query
        scale = ui.number_input(MineId.SCALE, _("Scale"), view.query.get("scale"))
        return ui.card(scale, dmc.Button(_("Fit"), id=MineId.FIT), html.Div(id=MineId.ANSWER))

    in_address({"scale": MineId.SCALE})                     # web.navigation

    @region(MineId.ANSWER)                                  # web.regions
    def answer(view: View) -> Changes:
        busy = bool(view.run and view.run.active)
        return {MineId.ANSWER: view.run and ui.run_state(view.run), MineId.FIT: {"disabled": busy}}

    @action(MineId.FIT)                                     # web.regions
    def fit(view: View) -> None:
        run = services.editor().submit(view.project_id, Request(input=view.input, output=view.output))
        remember(view.query, run=run.id)

    PAGE = Page(N_("Mine"), layout)

Layout. It is drawn once for each reload, link, Back and `go_to`, and holds the controls and empty places.
Regions. Each fills places of the layout, and is drawn again when the address, its fields, the project or
    any of its jobs change. Only properties that differ from those on screen are sent, so zoom, focus and
    open menus stay. Hence: give equal output for equal state, keep slow work in `services.cached`, set
    each property from one region, and never set the value of a control that the visitor may be using.
    A property that is left out stays as it is. What a region inserts starts no callback by appearing.
Addresses. `in_address` binds a control to a key, in the browser, so no answer can come late. The header's
    links carry project, input, output and run from page to page. Make every link with `url` or
    `view.url`, in a `dcc.Link`, or an `html.A` for a file.
Actions. They write; regions show the outcome. `MineId.OPEN.of(name)` is one of a family, such as a button
    in each row, and `MineId.OPEN.of(ALL)` declares the action or field for all of them.
Callbacks. `callbacks.callback` (not Dash's) serves whatever concerns neither address nor jobs, such as a
    dialog. Give it Outputs: Dash drops those of an overtaken call, but not its `set_props`.
State. Read through `services.projects()` and `services.runs()`. Whatever changes anything is reached only
    through `services.editor()`, which refuses a visitor who may not edit.
Errors. Raise InputError anywhere: the shell shows its message. Any other exception is logged, and the
    visitor is told so in plain words. `errors.show_message` says something without raising.
Looks. `components` has the shared parts, and assets/00-base.css the scales and layout classes (stack, row,
    fields, columns, with-sidebar, stats, muted, small, lead). A page may add assets/<page>.css and .js.
    The shell supplies the page's h1. Figures start from `figures.theme.new_figure`.
Routes. A module that serves files defines a Flask Blueprint, which `app.create_app` registers.
Tests. tests/web/conftest.py has a real server with a worker, and a browser page.
"""
