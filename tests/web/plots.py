"""Reading what Plotly has drawn."""

PLOT = "document.querySelector('#{} .js-plotly-plot')"


def wait_for_trace(page, graph_id, name):
    page.wait_for_function(
        f"name => {PLOT.format(graph_id)}?._fullData?.some(t => t.name === name)", arg=name
    )


def trace_names(page, graph_id):
    return page.evaluate(f"{PLOT.format(graph_id)}._fullData.map(trace => trace.name)")


def trace_values(page, graph_id, name, axis="y"):
    script = f"name => Array.from({PLOT.format(graph_id)}._fullData.find(t => t.name === name).{axis})"
    return page.evaluate(script, name)
