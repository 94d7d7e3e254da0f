"""The base of everything that is stored as JSON, and the form in which a job's outcome is kept."""

from dataclasses import dataclass, field
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, ConfigDict, PlainSerializer, PlainValidator, SerializationInfo

from hydrodash.messages import Notice


class Schema(BaseModel):
    model_config = ConfigDict(frozen=True, ser_json_inf_nan="null", defer_build=True)


def _write_notice(notice: Notice, info: SerializationInfo) -> dict[str, Any]:
    return notice.to_dict() if info.context == "public" else notice.to_stored()


StoredNotice = Annotated[
    Notice,
    PlainValidator(lambda value: value if isinstance(value, Notice) else Notice.from_stored(value)),
    PlainSerializer(_write_notice),
]


@dataclass(frozen=True)
class Outcome:
    """What a job leaves. Lists of runs read only `summary`, which is strict JSON."""

    summary: dict[str, Any]
    arrays: dict[str, np.ndarray] = field(default_factory=dict)
