from hydrodash.records.project import Station
from hydrodash.web.components.map_features import network


def test_a_rain_gauge_beside_a_river_gauge_steps_aside():
    places = {
        "beside": ("rain", 10.003),
        "far": ("rain", 10.9),
        "near": ("rain", 10.05),
        "river": ("discharge", 10),
    }
    stations = [Station(id, kind, latitude=north, longitude=-85) for id, (kind, north) in places.items()]
    markers = [feature["properties"] for feature in network(stations, (), ())["features"]]
    assert len(markers) == 4
    assert [marker["station"] for marker in markers if marker["offset"] != (0, 0)] == ["beside"]
