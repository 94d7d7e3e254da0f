"""The settings of a server or worker, from HYDRODASH_* variables."""

import ipaddress
import os
import re
from pathlib import Path
from typing import Annotated, Any, Literal
from urllib.parse import quote, quote_plus, unquote, urlsplit

from platformdirs import user_data_path
from pydantic import Field, ValidationError, ValidationInfo, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from hydrodash.messages import InputError

PREFIX = "HYDRODASH_"
MEGABYTE = 2**20
DEFAULT_TILES_URL = "https://{s}.tile.opentopomap.org/{z}/{x}/{y}.png"

Network = ipaddress.IPv4Network | ipaddress.IPv6Network

# The password ends at the last @ before the host, so that it may hold any mark.
_WITH_PASSWORD = re.compile(r"(postgresql://[^:/]*:)(.*?)(@[^@?]*(?:\?\w+=.*)?)", re.DOTALL)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _default_home() -> Path:
    if os.path.expanduser("~") == "~":  # an account that the system does not know, as in a container
        return Path("/var/lib/hydrodash")
    return user_data_path("hydrodash", appauthor=False)


def _decoded(password: str) -> str:
    """A password is percent-encoded if all of it can be read so. Otherwise it stands as it was typed."""
    decoded = unquote(password)
    encoded = not re.search(r"%(?![0-9a-fA-F]{2})", password) and not {"\0", "\ufffd"} & set(decoded)
    return decoded if encoded else password


def _networks(text: str) -> list[Network]:
    entries = text.lower().replace(",", " ").replace("localhost", "127.0.0.1 ::1").split()
    return [ipaddress.ip_network(re.sub(r"[][]", "", entry), strict=False) for entry in entries]


class Config(BaseSettings):
    """Build one with `load_config`, which names what is wrong. docs/deployment.md describes each setting."""

    model_config = SettingsConfigDict(
        env_prefix=PREFIX, frozen=True, env_ignore_empty=True, hide_input_in_errors=True
    )

    home: Path = Field(default_factory=_default_home)
    database_url: str = Field("", repr=False)  # empty: SQLite under `home`

    host: str = "127.0.0.1"
    port: int = Field(8050, ge=0, le=65535)
    threads: int = Field(8, ge=1, le=64)
    url_prefix: str = "/"  # always starts and ends with a slash
    trusted_proxy: str = ""  # the addresses and ranges whose X-Forwarded-* headers are believed, or *
    allowed_hosts: Annotated[tuple[str, ...], NoDecode] = ()
    auth: Literal["auto", "required", "off"] = "auto"
    examples: bool = True
    start_project: str = ""  # the id of the project to open on; empty: the first

    workers: int = Field(default_factory=lambda: min(usable_cores(), 4), ge=0, le=256)
    worker_timeout_seconds: float = Field(20, ge=1)  # silence after which a worker counts as dead
    max_queue: int = Field(10_000, ge=1)
    max_budget: int = Field(200_000, ge=1)
    max_job_seconds: float = Field(1800, gt=0)
    max_upload_mb: int = Field(100, ge=1)
    max_unpacked_mb: int = Field(1000, ge=1)
    max_cache_mb: int = Field(256, ge=1)

    weather: bool = True  # whether editors may fetch weather from outside services
    open_meteo_key: str = Field("", repr=False)
    open_meteo_url: str = ""  # empty: the public service
    nasa_power_url: str = ""

    tiles_url: str = DEFAULT_TILES_URL  # "off", which is kept as empty, removes the online map
    tiles_credit: str = ""  # empty: that of the default tiles
    tiles_max_zoom: int = Field(17, ge=1, le=24)

    log_level: Literal["debug", "info", "warning", "error"] = "info"

    @field_validator("home")
    @classmethod
    def _absolute(cls, home: Path) -> Path:
        return Path(os.path.expanduser(home)).resolve()

    @field_validator("database_url")
    @classmethod
    def _known_database(cls, url: str) -> str:
        url = re.sub(r"^postgres(ql)?(\+psycopg)?://", "postgresql://", url)
        if url and not re.match(r"postgresql://|sqlite:///[^:]", url):
            raise ValueError("it must start with postgresql:// or be sqlite:///FILE")
        if parts := _WITH_PASSWORD.fullmatch(url):
            return parts[1] + quote(_decoded(parts[2]), safe="") + parts[3]
        return url

    @field_validator("trusted_proxy")
    @classmethod
    def _addresses(cls, text: str) -> str:
        try:
            return "*" if text.strip() == "*" else ",".join(map(str, _networks(text)))
        except ValueError:
            raise ValueError("it must be * or list addresses and ranges, such as 172.16.0.0/12") from None

    @field_validator("open_meteo_url", "nasa_power_url")
    @classmethod
    def _web_address(cls, url: str) -> str:
        if url and not (
            re.fullmatch(r"https?://[\w.:\[\]-]+(/[\w./~-]*)?", url, re.ASCII) and urlsplit(url).port != 0
        ):
            raise ValueError("it must be an address such as https://weather.example.org")
        return url.rstrip("/")

    @field_validator("tiles_url")
    @classmethod
    def _tile_address(cls, url: str) -> str:
        if url.lower() in ("", "off"):
            return ""
        if not re.match(r"(?=.*\{z})(?=.*\{x})(?=.*\{-?y})(https?://|/)", url):
            raise ValueError("it must be off, or an address that holds {z}, {x} and {y}")
        return url

    @field_validator("tiles_credit")
    @classmethod
    def _credited(cls, credit: str, info: ValidationInfo) -> str:
        if not credit and info.data.get("tiles_url", "") not in ("", DEFAULT_TILES_URL):
            raise ValueError("other tiles need their own credit")
        return credit

    @field_validator("url_prefix")
    @classmethod
    def _slashes(cls, prefix: str) -> str:
        parts = [part for part in prefix.split("/") if part]
        if not all(re.fullmatch(r"[\w~-][\w.~-]*", part, re.ASCII) for part in parts):
            raise ValueError("it must be a plain path such as /hydrodash")
        return "/".join(["", *parts, ""])

    @field_validator("allowed_hosts", mode="before")
    @classmethod
    def _split(cls, hosts: Any) -> Any:
        return hosts.lower().replace(",", " ").split() if isinstance(hosts, str) else hosts

    @field_validator("allowed_hosts")
    @classmethod
    def _host_names(cls, hosts: tuple[str, ...]) -> tuple[str, ...]:
        name = r"\*|(\w[\w.-]*|\[[0-9a-f:.]+\])(:\d+)?|[0-9a-f:]+"
        if not all(re.fullmatch(name, host, re.ASCII) for host in hosts):
            raise ValueError("it must be * or list whole names in ASCII, such as water.example.org")
        return hosts

    @field_validator("auth", "log_level", mode="before")
    @classmethod
    def _lower_case(cls, word: Any) -> Any:
        return word.lower() if isinstance(word, str) else word

    @property
    def store_url(self) -> str:
        return self.database_url or f"sqlite:///{self.home / 'hydrodash.sqlite'}"

    @property
    def secrets(self) -> set[str]:
        """The passwords and keys, in each spelling that an error may quote."""
        found = {self.open_meteo_key, os.environ.get("PGPASSWORD", "")}
        in_query = re.findall(r"[?&]\w*password=([^&]*)", self.database_url)
        found.update(in_query, map(unquote, in_query))
        if parts := _WITH_PASSWORD.fullmatch(self.database_url):
            found.add(unquote(parts[2]))
        spellings = (str, quote_plus, lambda text: quote(text, safe=""), lambda text: repr(text)[1:-1])
        return {spell(secret) for secret in found if secret for spell in spellings}

    @property
    def trusted_networks(self) -> list[Network]:
        return [] if self.trusted_proxy == "*" else _networks(self.trusted_proxy)

    @property
    def cache_folder(self) -> Path:
        """The folder that holds only what can be computed again."""
        return self.home / "cache"

    @property
    def loopback_only(self) -> bool:
        try:
            return ipaddress.ip_address(self.host.strip("[]")).is_loopback
        except ValueError:
            return self.host.lower() == "localhost"

    @property
    def sign_in_required(self) -> bool:
        """Whether visitors sign in.

        By default they do if others can reach the server: directly, by name or through a proxy.
        """
        shared = not self.loopback_only or bool(self.trusted_proxy or self.allowed_hosts)
        return self.auth == "required" or (self.auth == "auto" and shared)


def load_config(**overrides: Any) -> Config:
    """Return the environment's settings, under any overrides that are not None."""
    try:
        return Config(**{name: value for name, value in overrides.items() if value is not None})
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(
            "The setting {name} is not valid: {reason}.",
            name=PREFIX + str(first["loc"][0]).upper(),
            reason=first["msg"].removeprefix("Value error, "),
        ) from None


def unknown_variables() -> list[str]:
    """List the HYDRODASH_* variables that set nothing, which are most often misspelt."""
    known = {PREFIX + name.upper() for name in Config.model_fields} | {
        PREFIX + "LANGUAGE",
        PREFIX + "REFERENCE_DATA",
    }
    return sorted(
        name for name in os.environ if name.upper().startswith(PREFIX) and name.upper() not in known
    )
