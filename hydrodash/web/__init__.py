"""The dashboard. `app.create_app(config)` builds it.

To add a page, put a module or package in `pages/` that defines `PAGE`. Its name is its address:

    from dash import Input, Output, State, html
    from hydrodash.web import components as ui, services
    from hydrodash.web.callbacks import callback            # not dash.callback
    from hydrodash.web.navigation import QUERY, go_to, remember, url
    from hydrodash.web.view import Page, View, open_view

    def layout(view: View) -> html.Div:                     # view.project, .input, .output, .run, .query
        button = dmc.Button(_("Fit"), id="mine-fit", disabled=not services.can_edit())
        return ui.card(button, title=_("Mine"))

    @callback(Output("mine-run", "data"), Input("mine-fit", "n_clicks"), State(QUERY, "data"),
              prevent_initial_call=True)
    def fit(_clicks, query):
        view = open_view(query)
        run = services.editor().submit(view.project_id, Request(input=view.input, output=view.output))
        remember(query, run=run.id)
        return run.id

    PAGE = Page(N_("Mine"), layout)

Addresses. `layout` draws the page from its address, on a reload, a link, Back and `go_to`. `remember`
    writes a choice into the address without drawing again. The header's links carry project, input, output
    and run from page to page. Make every link with `url`, in a `dcc.Link`, or an `html.A` for a file.
    Start component ids with the page's name.
State. Read through `services.projects()` and `services.runs()`. Whatever changes anything is reached only
    through `services.editor()`, which refuses a visitor who may not edit. `services.cached` keeps figures.
Errors. Raise InputError anywhere: the shell shows its message. Any other exception is logged, and the
    visitor is told so in plain words. `errors.show_message` says something without raising.
Waiting. `ui.poller(id)` and `running=ui.paced(id)` poll without overlap; `ui.run_state(run)` draws a job.
    A late answer never overwrites what a newer call of the same callback has set (assets/callbacks.js).
    So `remember` every change, even one that matches `QUERY`: an earlier call may still be under way.
Looks. `components` has the shared parts, and assets/00-base.css the scales and layout classes (stack, row,
    fields, columns, with-sidebar, stats, muted, small, lead). A page may add assets/<page>.css and .js.
    The shell supplies the page's h1. Figures start from `figures.theme.new_figure`.
Routes. A module that serves files defines a Flask Blueprint, which `app.create_app` registers.
Tests. tests/web/conftest.py has a real server with a worker, and a browser page.
"""
