"""Where a data set came from, so that no output passes other data off as the published set."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from har_tidy.catalog import published
from har_tidy.errors import HarTidyError
from har_tidy.reading.files import File
from har_tidy.support import limits
from har_tidy.support.atomic import write_text

MANIFEST = "har_tidy.json"
_FORMAT = 1

PLATFORM_NAMES = {"android": "Android", "ios": "iOS"}
PLATFORMS = tuple(PLATFORM_NAMES)
# How the sign of a recording's acceleration was settled:
SIGN_SOURCES = (
    "stated",  # the user gave the platform
    "file",  # the export names its platform, or has a file that only one platform writes
    "inferred",  # from clues, such as the form of the time stamps or the linear acceleration
    "app",  # the app has the same sign on both platforms
)


@dataclass(frozen=True)
class PhoneExport:
    """One of the phone recordings that a data set was extracted from."""

    file: str
    subject: int
    activity: str
    app: str
    rate: float
    gyroscope_rate: float  # 0 if no gyroscope was used
    up: str
    runs: int
    warnings: tuple[str, ...]
    # Release 1.1.0 did not record the sign, so all three are None for its data sets.
    platform: str | None = None  # also None where the sign does not depend on it
    negated: bool | None = None  # whether the acceleration was negated to get Android's sign
    sign_source: str | None = None  # one of SIGN_SOURCES


@dataclass(frozen=True)
class Origin:
    """`kind` is published, synthetic, extracted, data set 341 or other.

    The data sets that har_tidy writes store this record as their manifest.
    """

    kind: str
    splits: tuple[str, ...] = published.SPLITS
    recordings: int = 0
    recordings_name: str = ""
    phone_exports: tuple[PhoneExport, ...] = ()

    def save(self, folder: Path) -> None:
        record = {"format": _FORMAT, **asdict(self)}
        if not self.phone_exports:
            del record["phone_exports"]
        write_text(folder / MANIFEST, json.dumps(record, indent=2) + "\n")


def stated_origin(manifest: File | None) -> Origin | None:
    """What a data set's manifest says, if har_tidy wrote one."""
    if manifest is None:
        return None
    try:
        record = json.loads(manifest.head(limits.NAME_FILE_BYTES))
        origin = Origin(
            record["kind"],
            tuple(record["splits"]),
            int(record["recordings"]),
            str(record["recordings_name"]),
            tuple(_phone_export(entry) for entry in record.get("phone_exports", [])),
        )
        if (
            record["format"] == _FORMAT
            and origin.kind in ("synthetic", "extracted")
            and origin.splits in (("train",), ("test",), published.SPLITS)
        ):
            return origin
    except (ValueError, KeyError, TypeError):
        pass
    raise HarTidyError(
        f"{manifest} is damaged, or comes from a later har_tidy. Upgrade, or extract it again."
    )


def _phone_export(entry: dict[str, Any]) -> PhoneExport:
    return PhoneExport(
        file=str(entry["file"]),
        subject=int(entry["subject"]),
        activity=str(entry["activity"]),
        app=str(entry["app"]),
        rate=float(entry["rate"]),
        gyroscope_rate=float(entry["gyroscope_rate"]),
        up=str(entry["up"]),
        runs=int(entry["runs"]),
        warnings=tuple(str(warning) for warning in entry["warnings"]),
        platform=_optional(entry, "platform", PLATFORMS),
        negated=_optional(entry, "negated", (True, False)),
        sign_source=_optional(entry, "sign_source", SIGN_SOURCES),
    )


def _optional(entry: dict[str, Any], key: str, choices: tuple[object, ...]) -> Any:
    value = entry.get(key)
    if value is not None and value not in choices:
        raise ValueError(key)
    return value
