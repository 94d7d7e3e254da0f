import io
import json
import zipfile
from contextlib import suppress

import numpy as np
import pyproj
import pytest
import shapefile
from hypothesis import given
from hypothesis import strategies as st

from hydrodash.messages import InputError
from hydrodash.records.layers import bounds_of, features, read_layers, shapefiles
from tests.records.made import codes

RING = [[-85.5, 10.6], [-85.5, 10.8], [-85.3, 10.8], [-85.5, 10.6]]


def geojson(coordinates, shape="LineString", properties=None, **more):
    feature = {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": shape, "coordinates": coordinates},
    }
    return json.dumps({"type": "FeatureCollection", "features": [feature], **more}).encode()


def projected(code, ring=RING):
    transformer = pyproj.Transformer.from_crs(4326, code, always_xy=True)
    return [list(transformer.transform(*point)) for point in ring]


def shapefile_parts(ring, encoding="cp1252"):
    parts = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts, encoding=encoding) as writer:
        writer.field("NOM_CUENCA", "C")
        writer.poly([ring])
        writer.record("Río Cañas")
        writer.null()
        writer.record("nothing")
    return {f"capas/Cuenca.{suffix.upper()}": part.getvalue() for suffix, part in parts.items()}


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def points(layer):
    return np.reshape(layer.geojson["features"][0]["geometry"]["coordinates"], (-1, 2))


def test_the_origin_of_crtm05_is_on_the_84th_meridian():
    """By its definition: a false easting of 500 km, and a scale of 0.9999 on the 1,105,854.8 m to 10° N."""
    (layer,) = read_layers("p.geojson", geojson([500_000, 1_105_854.8 * 0.9999], "Point"))
    assert points(layer)[0] == pytest.approx([-84, 10], abs=1e-5)
    assert "CRTM05" in str(layer.notices[0])


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_a_zipped_shapefile_in_crtm05(encoding):
    files = shapefile_parts(projected(5367), encoding) | {
        "capas/Cuenca.prj": pyproj.CRS(5367).to_wkt("WKT1_ESRI")
    }
    (layer,) = read_layers("c.zip", zipped(files | {"__MACOSX/capas/._Cuenca.shp": b"x"}))
    np.testing.assert_allclose(points(layer), RING, atol=1e-5)
    assert (layer.name, codes(layer.notices)) == ("Cuenca", ["reprojected"])
    assert [feature["properties"]["name"] for feature in layer.geojson["features"]] == ["Río Cañas"]


@pytest.mark.parametrize(
    ("code", "near"), [(5367, None), (5456, None), (5367, (10.7, -85.4)), (32616, (10.7, -85.4))]
)
def test_an_undeclared_system_is_recognised_and_reported(code, near):
    (layer,) = read_layers("c.zip", zipped(shapefile_parts(projected(code))), near=near)
    np.testing.assert_allclose(points(layer), RING, atol=1e-5)
    assert codes(layer.notices) == ["system_guessed"]


def test_a_system_that_cannot_be_told_is_asked_for():
    lahn = [[8.3, 50.5], [8.7, 50.8]]
    content = geojson(projected(31467, lahn))
    with pytest.raises(InputError, match="Give its EPSG code"):
        read_layers("x.geojson", content, near=(50.6, 8.5))
    np.testing.assert_allclose(points(read_layers("x.geojson", content, "EPSG:31467")[0]), lahn, atol=1e-5)


def test_geojson_that_declares_its_system():
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32616"}}
    (layer,) = read_layers("x.geojson", geojson(projected(32616), crs=crs))
    np.testing.assert_allclose(points(layer), RING, atol=1e-5)
    assert "crs" not in layer.geojson


def test_swapped_axes_are_noticed():
    (layer,) = read_layers("x.geojson", geojson([point[::-1] for point in RING]), near=(10.7, -85.4))
    assert codes(layer.notices) == ["far_layer"]


def test_properties_that_the_map_would_draw_as_html_are_dropped():
    (layer,) = read_layers("x.geojson", geojson(RING, properties={"popup": "<b>", "Nombre": "<i>"}))
    assert layer.geojson["features"][0]["properties"] == {"Nombre": "<i>", "name": "<i>"}


def test_a_dense_layer_is_thinned_and_keeps_its_shape(monkeypatch):
    monkeypatch.setattr(features, "MAX_DRAWN_POINTS", 500)
    angle = np.linspace(0, 2 * np.pi, 5000)
    circle = np.column_stack([np.cos(angle), np.sin(angle)]).round(9) / 10
    (layer,) = read_layers("x.geojson", geojson([circle.tolist()], "Polygon"))
    assert 100 < len(points(layer)) <= 500 and (points(layer)[0] == points(layer)[-1]).all()
    np.testing.assert_allclose(bounds_of(layer.geojson), [(-0.1, -0.1), (0.1, 0.1)], atol=1e-3)
    assert codes(layer.notices) == ["thinned"]


def test_a_zip_that_unpacks_past_the_cap_is_refused(monkeypatch):
    monkeypatch.setattr(shapefiles, "MAX_UNPACKED_BYTES", 2**20)
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        read_layers("x.zip", zipped({"x.shp": bytes(2**21)}))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"date,P\n", "line 1, column 1"),
        (b"[1, 2]", "JSON, but not GeoJSON"),
        (b"[" * 100_000, "JSON, but not GeoJSON"),
        (b'{"type": "FeatureCollection", "features": []}', "nothing to draw"),
        (geojson([[1, None]]), "Feature 1 of the layer has a damaged geometry"),
        (geojson([1, 2], "Polygon"), "Feature 1 of the layer has a damaged geometry"),
        (shapefile_parts(RING)["capas/Cuenca.SHP"], "Add a zip"),
        (zipped({"a.txt": "x"}), "no shapefile"),
        (zipped({"a.shp": "x"}), "a.shp is damaged"),
        (zipped(shapefile_parts(RING))[:-30], "zip is damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_layer_is_refused_with_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        read_layers("x", content)


@given(st.sampled_from(["SHP", "DBF", "geojson"]), st.integers(0, 230), st.binary(min_size=1, max_size=4))
def test_a_damaged_layer_is_refused_or_can_be_drawn(part, at, noise):
    files = shapefile_parts(RING) | {"capas/Cuenca.geojson": geojson([RING], "Polygon")}
    name = f"capas/Cuenca.{part}"
    files[name] = files[name][:at] + noise + files[name][at + len(noise) :]
    with suppress(InputError):
        for layer in read_layers("x.zip", zipped(files)):
            json.dumps(layer.geojson, allow_nan=False)
            assert (np.abs(bounds_of(layer.geojson)) <= (360, 90.001)).all()


def test_the_layers_of_the_tempisque_region(reference_data):
    files = sorted((reference_data / "layers").glob("*.geojson"))
    assert len(files) == 4
    for file in files:
        (layer,) = read_layers(file.name, file.read_bytes(), near=(10.7, -85.4))
        assert (layer.geojson, layer.notices) == (json.loads(file.read_bytes()), ())
