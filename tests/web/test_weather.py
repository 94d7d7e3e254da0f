"""Requests for weather, against the stand-in of `tests.weather_service`."""

import datetime as dt
import json
import socket
import sys
import threading
from contextlib import ExitStack

import pytest

from hydrodash.config import Config
from hydrodash.messages import InputError
from hydrodash.records.project import Station
from hydrodash.web import weather
from hydrodash.web.app import create_app
from hydrodash.web.weather import providers, transport
from hydrodash.web.weather.providers import NASA_POWER, OPEN_METEO
from tests.weather_service import days_between, open_meteo_reply, power_reply, rain_mm

LIBERIA = Station("P", "rain", "Liberia", latitude=10.60012, longitude=-85.53349)
FIRST, LAST = dt.date(2020, 2, 28), dt.date(2020, 3, 1)
DAYS = days_between(FIRST, LAST)
both = pytest.mark.parametrize("provider", [OPEN_METEO, NASA_POWER], ids=lambda provider: provider.model)


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    return create_app(Config(home=tmp_path_factory.mktemp("weather"))).server


@pytest.fixture(autouse=True)
def services(app, weather_service):
    with app.test_request_context():
        yield app.extensions["hydrodash"]


@pytest.fixture
def configure(services, monkeypatch):
    return lambda **settings: monkeypatch.setattr(
        services, "config", services.config.model_copy(update=settings)
    )


@pytest.fixture
def today(monkeypatch):
    monkeypatch.setattr(providers, "_today", lambda: FIRST)
    return FIRST


def past(provider=OPEN_METEO):
    return weather.past_weather(provider, LIBERIA, FIRST, LAST)


def test_open_meteo_gets_a_position_and_dates_and_nothing_else(weather_service):
    table = past()
    assert weather_service.requests == [
        (
            "/v1/archive",
            {
                "latitude": "10.6",
                "longitude": "-85.533",
                "start_date": "2020-02-28",
                "end_date": "2020-03-01",
                "daily": "precipitation_sum,et0_fao_evapotranspiration,temperature_2m_mean",
                "timezone": "auto",
                "models": "era5",
            },
        )
    ]
    assert list(table.index.date) == DAYS
    assert table.iloc[1].to_dict() == {"rain": rain_mm(DAYS[1]), "pet": 6.9, "temperature": 22.9}


def test_power_gives_pet_as_in_fao_56_and_no_missing_code(weather_service):
    weather_service.answer(200, power_reply(["2021,196,1.5,20.7,26.6,14.8", "2021,197,-999,21,-999.0,15"]))
    lyon = Station("T", "temperature", latitude=45.717, longitude=4.8)
    table = weather.past_weather(NASA_POWER, lyon, dt.date(2021, 7, 15), dt.date(2021, 7, 16))
    assert table.loc["2021-07-15"].tolist() == pytest.approx([1.5, 5.0, 20.7], abs=0.05)  # its example 20
    assert table.loc["2021-07-16"].isna().tolist() == [True, True, False]
    assert weather_service.requests[0][1].items() >= {"start": "20210715", "time-standard": "LST"}.items()


def test_recorded_replies_are_read(weather_service, reference_data, monkeypatch):
    """They hold other variables than Hydrodash asks for, so those are renamed."""
    text = (reference_data / "replies/openmeteo_archive_daily.json").read_text("utf-8")
    weather_service.answer(200, text)
    monkeypatch.setattr(providers, "_OPEN_METEO_COLUMNS", {"temperature": ("temperature_2m_max", "°C")})
    assert past().loc["2023-01-02", "temperature"] == json.loads(text)["daily"]["temperature_2m_max"][4]
    (call,) = json.loads((reference_data / "replies/power_daily_ag_cassette.json").read_text())[
        "http_interactions"
    ]
    body = call["response"]["body"]["string"]
    weather_service.answer(200, body.replace("WS10M", "PRECTOTCORR"))
    assert past(NASA_POWER).loc["1983-01-01", "temperature"] == float(body.split()[-1].split(",")[2])


def test_the_days_are_cut_to_what_the_service_covers(weather_service, today):
    weather.past_weather(NASA_POWER, LIBERIA, dt.date(1950, 1, 1), dt.date(1981, 1, 2))
    weather.past_weather(OPEN_METEO, LIBERIA, dt.date(2020, 2, 1), dt.date(2030, 1, 1))
    with pytest.raises(InputError, match=r"NASA POWER covers .*1981"):
        weather.past_weather(NASA_POWER, LIBERIA, dt.date(1950, 1, 1), dt.date(1980, 1, 1))
    power, open_meteo = (query for _path, query in weather_service.requests)
    assert (power["start"], open_meteo["end_date"]) == ("19810101", "2020-02-23")


@both
@pytest.mark.parametrize(
    ("status", "body", "said"),
    [
        (400, '{"error": true, "reason": "Out of range."}', r"refused the request \(Out of range\)"),
        (422, '{"messages": ["Bad start.", "Bad end."]}', "refused.*Bad start. Bad end"),
        (422, '{"detail": [{"msg": "Not a number"}]}', "refused.*Not a number"),
        (403, "<html>Blocked</html>", r"refused the request \(HTTP 403\)"),
        (429, '{"reason": "Daily limit"}', "too many requests.*Daily limit"),
        (503, "[]", "a fault of its own"),
        (200, "", "has no values"),
        (204, "", "has no values"),
        (200, "<html>Sign in to this network</html>", "not the daily weather"),
        (200, '{"daily": 3}', "not the daily weather"),
    ],
)
def test_each_failure_has_its_message(weather_service, provider, status, body, said):
    weather_service.answer(status, body)
    with pytest.raises(InputError, match=f"{provider.name} .*{said}"):
        past(provider)


NULLS = [None] * 3


@pytest.mark.parametrize(
    ("provider", "body", "said"),
    [
        (OPEN_METEO, open_meteo_reply([]), "no values"),
        (
            OPEN_METEO,
            open_meteo_reply(
                DAYS, precipitation_sum=NULLS, et0_fao_evapotranspiration=NULLS, temperature_2m_mean=NULLS
            ),
            "no values",
        ),
        (OPEN_METEO, open_meteo_reply(DAYS, precipitation_sum=[1]), "not the daily"),
        (OPEN_METEO, open_meteo_reply([FIRST, FIRST]), "not the daily"),
        (OPEN_METEO, open_meteo_reply(DAYS).replace('"mm"', '"inch"'), "not the daily"),
        (NASA_POWER, power_reply([]), "no values"),
        (NASA_POWER, power_reply(["2020,59,-999,-999,-999,-999"]), "no values"),
        (NASA_POWER, power_reply(["2020,400,1,2,3,1"]), "not the daily"),
    ],
    ids=range(8),
)
def test_a_reply_without_sound_values_is_refused(weather_service, provider, body, said):
    weather_service.answer(200, body)
    with pytest.raises(InputError, match=said):
        past(provider)


def test_a_reply_that_is_cut_short_too_large_or_a_redirect_is_refused(weather_service, monkeypatch):
    weather_service.answer(200, power_reply(["2020,59,1,2,3,1"]), **{"Content-Length": 5000})
    with pytest.raises(InputError, match="broke off"):
        past(NASA_POWER)
    weather_service.answer(302, Location=f"{weather_service.url}/elsewhere")
    with pytest.raises(InputError, match="HTTP 302"):
        past()
    assert len(weather_service.requests) == 2
    weather_service.play = None
    monkeypatch.setattr(transport, "LARGEST_REPLY_BYTES", 100)
    with pytest.raises(InputError, match="too large"):
        past()


@pytest.mark.parametrize("trickles", [False, True])
def test_a_slow_service_is_given_up(weather_service, monkeypatch, trickles):
    over = threading.Event()

    def play(handler):
        if trickles:
            handler.reply(200, "", **{"Content-Length": 10**6})
        while not over.wait(0.02):
            handler.wfile.write(b" " * trickles)

    weather_service.play = play
    monkeypatch.setattr(transport, "TIMEOUT_SECONDS", 0.2)
    with ExitStack() as stack, pytest.raises(InputError, match="did not answer within"):
        stack.callback(over.set)
        past()


def test_a_service_that_cannot_be_reached_is_named(configure):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        configure(open_meteo_url=f"http://127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(InputError, match="cannot reach Open-Meteo"):
            past()


def test_waiting_requests_leave_threads_for_the_pages():
    with transport._turns, transport._turns, pytest.raises(InputError, match="under way"):
        past()
    assert len(past()) == 3


def test_the_key_goes_to_open_meteo_alone_and_into_no_message(weather_service, configure, caplog):
    configure(open_meteo_key="s3cret/key")
    past(NASA_POWER)
    weather_service.answer(400, '{"reason": "s3cret/key (s3cret%2Fkey) is not valid"}')
    with pytest.raises(InputError, match="is not valid") as refusal:
        past()
    assert [query.get("apikey") for _path, query in weather_service.requests] == [None, "s3cret/key"]
    assert "s3cret" not in str(refusal.value) + caplog.text + weather.disclosure()


def test_the_public_addresses_and_terms(configure):
    """Only text is compared here. Nothing is requested."""
    public = {"open_meteo_url": "", "nasa_power_url": ""}
    free, paid = Config(**public), Config(**public, open_meteo_key="key")
    assert [
        providers.open_meteo_url(c, route) for c in (free, paid) for route in ("archive", "forecast")
    ] == [
        "https://archive-api.open-meteo.com/v1/archive",
        "https://api.open-meteo.com/v1/forecast",
        "https://customer-archive-api.open-meteo.com/v1/archive",
        "https://customer-api.open-meteo.com/v1/forecast",
    ]
    assert providers.power_url(free) == "https://power.larc.nasa.gov/api/temporal/daily/point"
    assert "non-commercial" in OPEN_METEO.terms(free) and "non-commercial" not in OPEN_METEO.terms(paid)
    assert OPEN_METEO.recipient(free) == "Open-Meteo" and "127.0.0.1" in weather.disclosure()


def test_the_tests_cannot_request_a_live_service(weather_service):
    """The event that urllib raises before it connects is raised here alone, with no request behind it."""
    assert Config().open_meteo_url == Config().nasa_power_url == weather_service.url
    with pytest.raises(AssertionError, match="tried to request"):
        sys.audit("urllib.Request", "https://weather.invalid/", None, {}, "GET")


def test_nothing_is_sent_without_leave_or_a_position(weather_service, configure):
    with pytest.raises(InputError, match="has no position"):
        weather.rain_forecast(Station("P", "rain"), FIRST)
    with pytest.raises(InputError, match="first day"):
        weather.past_weather(OPEN_METEO, LIBERIA, LAST, FIRST)
    configure(weather=False)
    for ask in (past, lambda: weather.rain_forecast(LIBERIA, FIRST)):
        with pytest.raises(InputError, match="switched off"):
            ask()
    assert weather_service.requests == []


def test_a_viewer_sends_nothing(weather_service, services, monkeypatch):
    monkeypatch.setattr(services, "identify", lambda: weather.services.Visitor("ana", can_edit=False))
    with pytest.raises(InputError, match="Only an editor"):
        past()
    assert weather_service.requests == []


def test_a_forecast_bridges_the_days_since_the_record_and_ends_at_a_gap(weather_service, today):
    days = days_between(today - dt.timedelta(3), today + dt.timedelta(3))
    rain = [9, 1, 2, 3, 4, None, 6]
    weather_service.answer(200, open_meteo_reply(days, (), precipitation_sum=rain))
    forecast = weather.rain_forecast(LIBERIA, days[1])
    assert (list(forecast.index.date), forecast.tolist()) == (days[1:5], [1, 2, 3, 4])
    path, query = weather_service.requests[0]
    assert (path, query["past_days"], query["forecast_days"]) == ("/v1/forecast", "3", "16")
    with pytest.raises(InputError, match="no values"):
        weather.rain_forecast(LIBERIA, days[5])


@pytest.mark.parametrize("days_ahead", [-92, 16])
def test_no_forecast_is_asked_for_a_day_out_of_its_reach(weather_service, today, days_ahead):
    with pytest.raises(InputError, match="cannot start on"):
        weather.rain_forecast(LIBERIA, today + dt.timedelta(days_ahead))
    assert weather_service.requests == []
