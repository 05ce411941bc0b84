"""Where a data set came from, so that no output passes other data off as the published set."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from har_tidy.catalog import published
from har_tidy.errors import HarTidyError
from har_tidy.parsing.files import File
from har_tidy.support import limits
from har_tidy.support.atomic import write_text

MANIFEST = "har_tidy.json"
_FORMAT = 1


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
    )
