"""Say why a file is not an export that can be read."""

from pathlib import Path

from har_tidy.errors import HarTidyError, some
from har_tidy.phones.apps import APP_NAMES
from har_tidy.phones.sensor_files import (
    TEXT_SUFFIXES,
    header_of,
    is_of_a_watch,
    may_hold_motion,
    recognise,
)
from har_tidy.reading.files import EXCEL_SUFFIXES, File

_ARCHIVES = (".7z", ".rar", ".tar", ".tgz")
OTHER_FORMATS = (".sqlite", ".phyphox", ".numbers", ".ods", *_ARCHIVES)  # besides Excel and JSON


def why_not_an_export(file: File) -> HarTidyError:
    """The true reason why a file is no recording, nor part of one."""
    if not file.size:
        return HarTidyError(f"{file} is empty. Export or copy it again.")
    if is_sensor_loggers_json(file):
        return HarTidyError(
            f"{file} is Sensor Logger's JSON export, which har_tidy does not read. In the app, "
            "export the recording as CSV files in a zip."
        )
    if file.suffix not in TEXT_SUFFIXES:
        return other_format(file.path)
    if is_of_a_watch(file):
        return watch_recording(file.path)
    if not may_hold_motion(file):
        return HarTidyError(
            f"{file} is not opened, because the apps give such names to files with a location or "
            "a device's details. If it is a recording, give it another name."
        )
    sensor_file = recognise(file)
    if sensor_file and sensor_file.has_only_a_gyroscope:
        return HarTidyError(
            f"{file} holds only angular velocity, and no accelerometer's file beside it has a "
            "matching name, as walk_Accelerometer.csv has for walk_Gyroscope.csv."
        )
    header = header_of(file)
    found = f" Its headings are {some(header.headings, most=6)}." if header else ""
    return unknown_app(file.path, found)


def other_format(path: Path) -> HarTidyError:
    suffix = path.suffix.lower()
    if suffix in EXCEL_SUFFIXES:
        return HarTidyError(
            f"{path} is an Excel workbook, which har_tidy does not read. Export the recording as "
            'CSV instead. In phyphox, choose "CSV (Comma, decimal point)".'
        )
    if suffix in _ARCHIVES:
        return HarTidyError(f"{path} is an archive other than a zip. Unpack it first.")
    kind = "JSON" if suffix == ".json" else "in a format"
    return HarTidyError(
        f"{path} is {kind} that har_tidy does not read. If it is a recording, export it as CSV."
    )


def watch_recording(path: Path) -> HarTidyError:
    return HarTidyError(
        f"{path} is a watch's recording. A wrist does not move as the waist does, where the study "
        "had its phone. Record with the phone's own sensors instead."
    )


def is_sensor_loggers_json(file: File) -> bool:
    return file.suffix == ".json" and b'"sensor"' in file.head(4096)


def unknown_app(path: Path, found: str = "") -> HarTidyError:
    return HarTidyError(
        f"{path} holds no motion data as {APP_NAMES} exports it.{found} If you renamed an export's "
        "files, give them their names back. For another app, load the samples yourself and pass "
        "them to har.extract_features, with their rate=."
    )
