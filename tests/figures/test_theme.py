import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydrodash.figures import theme
from hydrodash.figures.decimation import extremes, time_points, zoom_window
from hydrodash.figures.matrix import shades
from hydrodash.messages import use_language


@given(st.integers(1, 3000), st.integers(0, 99))
def test_thinning_keeps_the_ends_the_peak_and_the_trough(count, seed):
    values = np.random.default_rng(seed).normal(size=count)
    kept = extremes(values, 100)
    assert len(kept) <= 102
    assert {0, count - 1, values.argmax(), values.argmin()} <= set(kept)
    assert (np.diff(kept) > 0).all()


def test_thinning_keeps_a_gap_and_a_zoom_restores_every_point():
    time = np.datetime64("2000-01-01T00") + np.arange(100_000)
    values = np.sin(np.arange(100_000.0))
    values[50_000:51_000] = np.nan
    assert np.isnan(time_points(time, values)["y"]).any()
    points = time_points(
        time, values, zoom_window({"xaxis.range[0]": "2001-01-01", "xaxis.range[1]": "2001-02-01 03:10:07.5"})
    )
    assert sum(x.startswith("2001-01") for x in points["x"]) == 31 * 24
    assert zoom_window({"xaxis.autorange": True}) is None


def test_uneven_steps_keep_their_dates():
    months = np.arange("2000-01", "2000-05", dtype="datetime64[M]")
    assert time_points(months, np.ones(4))["x"][2] == "2000-03-01T00:00"
    assert (
        time_points(np.arange("2000-01-01", "2000-01-05", dtype="datetime64[D]"), np.ones(4))["dx"]
        == 86_400_000
    )


def test_figures_speak_the_readers_language_and_mark_synthetic_data():
    with use_language("es"):
        figure, config = theme.new_figure(synthetic=True), theme.graph_config()
    assert figure.layout.annotations[0].text == "Datos sintéticos"
    assert figure.layout.separators[0] == ","
    assert config["locales"][config["locale"]]["format"]["months"][0] == "enero"
    assert theme.new_figure(synthetic=False).layout.annotations == ()


def luminance(colour):
    parts = {"white": [255] * 3, "black": [0] * 3}.get(colour)
    channels = np.array([float(part) for part in parts or colour[4:-1].split(",")]) / 255
    linear = np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)
    return linear @ [0.2126, 0.7152, 0.0722]


@pytest.mark.parametrize("pair", shades())
def test_matrix_text_is_readable_on_its_cell(pair):
    dark, light = sorted(map(luminance, pair))
    assert (light + 0.05) / (dark + 0.05) >= 4.5  # WCAG AA
