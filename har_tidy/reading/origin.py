"""Where a data set came from, so that no output passes other data off as the published set."""

import json
import zlib
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from har_tidy.catalog import published
from har_tidy.errors import HarTidyError
from har_tidy.finding.dataset import MANIFEST, Dataset
from har_tidy.reading.windows import Split
from har_tidy.support import limits
from har_tidy.support.atomic import write_text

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


def stated_origin(dataset: Dataset) -> Origin | None:
    """What the data set's manifest says, if har_tidy wrote one."""
    namesakes = dataset.by_stem.get(Path(MANIFEST).stem, [])
    files = [file for file in namesakes if file.path.suffix.lower() == ".json"]
    if not files or dataset.tables:
        return None
    try:
        record = json.loads(files[0].head(limits.NAME_FILE_BYTES))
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
        f"{files[0]} is damaged, or comes from a later har_tidy. Upgrade, or extract it again."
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


def detect_origin(dataset: Dataset, splits: list[Split]) -> Origin:
    """What a data set without a manifest is, going by its files and labels."""
    if dataset.is_data_set_341:
        return Origin("data set 341")
    if all(has_published_labels(split) for split in splits):
        return Origin("published")
    return Origin("other")


def has_published_labels(split: Split) -> bool:
    """Whether each subject and activity has as many windows as published, in any order."""
    pairs = np.sort(split.subjects * 1000 + split.codes).astype("<i8")
    return (len(pairs), zlib.crc32(pairs.tobytes())) == published.LABELS[split.name]
