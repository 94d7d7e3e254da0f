"""The settings of a server or worker, from HYDRODASH_* variables."""

import ipaddress
import os
import re
from pathlib import Path
from typing import Annotated, Any, Literal

from platformdirs import user_data_path
from pydantic import Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from hydrodash.messages import InputError

PREFIX = "HYDRODASH_"
MEGABYTE = 2**20


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Config(BaseSettings):
    """Build one with `load_config`, which names what is wrong. docs/deployment.md describes each setting."""

    model_config = SettingsConfigDict(env_prefix=PREFIX, frozen=True, env_ignore_empty=True)

    home: Path = Field(default_factory=lambda: user_data_path("hydrodash", appauthor=False))
    database_url: str = Field("", repr=False)  # empty: SQLite under `home`

    host: str = "127.0.0.1"
    port: int = Field(8050, ge=0, le=65535)
    threads: int = Field(8, ge=1, le=64)
    url_prefix: str = "/"  # always starts and ends with a slash
    trusted_proxy: str = ""  # the address whose X-Forwarded-* headers `serve` believes, or *
    allowed_hosts: Annotated[tuple[str, ...], NoDecode] = ()
    auth: Literal["auto", "required", "off"] = "auto"
    examples: bool = True
    start_project: str = ""  # the id of the project to open on; empty: the first

    workers: int = Field(default_factory=lambda: min(_usable_cores(), 4), ge=0, le=256)
    worker_timeout_seconds: float = Field(20, ge=1)  # silence after which a worker counts as dead
    max_queue: int = Field(10_000, ge=1)
    max_budget: int = Field(200_000, ge=1)
    max_job_seconds: float = Field(1800, gt=0)
    max_upload_mb: int = Field(100, ge=1)
    max_unpacked_mb: int = Field(1000, ge=1)

    log_level: Literal["debug", "info", "warning", "error"] = "info"

    @field_validator("home")
    @classmethod
    def _absolute(cls, home: Path) -> Path:
        return home.expanduser().resolve()

    @field_validator("database_url")
    @classmethod
    def _known_database(cls, url: str) -> str:
        url = re.sub(r"^postgres(ql)?(\+psycopg)?://", "postgresql://", url)
        if url and not re.match(r"postgresql://|sqlite:///[^:]", url):
            raise ValueError("it must start with postgresql:// or be sqlite:///FILE")
        return url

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

    @field_validator("auth", "log_level", mode="before")
    @classmethod
    def _lower_case(cls, word: Any) -> Any:
        return word.lower() if isinstance(word, str) else word

    @property
    def store_url(self) -> str:
        return self.database_url or f"sqlite:///{self.home / 'hydrodash.sqlite'}"

    @property
    def cache_folder(self) -> Path:
        """Holds only what can be computed again."""
        return self.home / "cache"

    @property
    def loopback_only(self) -> bool:
        try:
            return ipaddress.ip_address(self.host.strip("[]")).is_loopback
        except ValueError:
            return self.host.lower() == "localhost"

    @property
    def sign_in_required(self) -> bool:
        """By default, whenever others can reach the server: directly, by name or through a proxy."""
        shared = not self.loopback_only or bool(self.trusted_proxy or self.allowed_hosts)
        return self.auth == "required" or (self.auth == "auto" and shared)


def load_config(**overrides: Any) -> Config:
    """The environment's settings, under any overrides that are not None."""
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
    """HYDRODASH_* variables that set nothing, which are most often misspelt."""
    known = {PREFIX + name.upper() for name in Config.model_fields} | {
        PREFIX + "LANGUAGE",
        PREFIX + "REFERENCE_DATA",
    }
    return sorted(name for name in os.environ if name.startswith(PREFIX) and name not in known)
