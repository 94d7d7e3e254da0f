"""A stand-in on loopback for Open-Meteo and NASA POWER. It gets every request for weather in the tests.

Its weather is made up, in the forms that the services document.
"""

import datetime as dt
import json
import sys
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest

UNITS = {"precipitation_sum": "mm", "et0_fao_evapotranspiration": "mm", "temperature_2m_mean": "°C"}


def rain_mm(day):
    return float(day.toordinal() % 7 * 3)


def days_between(first, last):
    first, last = (dt.date.fromisoformat(str(day)) for day in (first, last))
    return [first + dt.timedelta(n) for n in range((last - first).days + 1)]


def open_meteo_reply(days, names=tuple(UNITS), **columns):
    usual = {
        "precipitation_sum": [rain_mm(day) for day in days],
        "et0_fao_evapotranspiration": [4 + day.day / 10 for day in days],
        "temperature_2m_mean": [20 + day.day / 10 for day in days],
    }
    daily = {"time": [str(day) for day in days]} | {name: usual[name] for name in names} | columns
    return json.dumps({"latitude": 10.5, "longitude": -85.5, "daily_units": UNITS, "daily": daily})


def power_reply(rows):
    lines = [
        "-BEGIN HEADER-",
        "Made up for a test",
        "-END HEADER-",
        "YEAR,DOY,PRECTOTCORR,T2M,T2M_MAX,T2M_MIN",
    ]
    return "\r\n".join([*lines, *rows, ""])


def _usual_reply(path, query):
    if path == "/api/temporal/daily/point":
        days = days_between(query["start"], query["end"])
        return power_reply(f"{day:%Y,%j},{rain_mm(day)},{20 + day.day / 10},31.5,19.5" for day in days)
    if path == "/v1/archive":
        days = days_between(query["start_date"], query["end_date"])
    else:
        today = dt.datetime.now(dt.UTC).date()
        first = today - dt.timedelta(int(query["past_days"]))
        days = days_between(first, today + dt.timedelta(int(query["forecast_days"]) - 1))
    return open_meteo_reply(days, query["daily"].split(","))


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        self.server.requests.append((address.path, query := dict(parse_qsl(address.query))))
        with suppress(OSError):  # the client has given up
            if self.server.play:
                self.server.play(self)
            else:
                self.reply(200, _usual_reply(address.path, query))

    def reply(self, status, body, **headers):
        self.send_response(status)
        for name, value in ({"Content-Length": len(body.encode())} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *arguments):
        pass


class WeatherService(ThreadingHTTPServer):
    """`requests` lists each path and query. `play`, a function of the handler, replaces the usual reply."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.requests, self.play = [], None
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def answer(self, status, body="", **headers):
        self.play = lambda handler: handler.reply(status, body, **headers)


def _refuse_outside_requests(event, arguments):
    if event == "urllib.Request" and urlsplit(arguments[0]).hostname not in ("127.0.0.1", "localhost", "::1"):
        raise AssertionError(f"a test tried to request {arguments[0]}")


@pytest.fixture(scope="session", autouse=True)
def _weather_service():
    """Servers that tests start inherit the addresses. In this process, no other host can be requested."""
    sys.addaudithook(_refuse_outside_requests)
    with WeatherService() as service, pytest.MonkeyPatch.context() as patch:
        patch.setenv("HYDRODASH_OPEN_METEO_URL", service.url)
        patch.setenv("HYDRODASH_NASA_POWER_URL", service.url)
        patch.delenv("HYDRODASH_OPEN_METEO_KEY", raising=False)
        patch.setenv("no_proxy", "127.0.0.1,localhost")
        yield service
        service.shutdown()


@pytest.fixture
def weather_service(_weather_service):
    _weather_service.requests.clear()
    yield _weather_service
    _weather_service.play = None
