"""Recognise an app's file by its headings, and read its motion columns and nothing else."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from har_tidy.catalog.published import WINDOW
from har_tidy.errors import HarTidyError, some
from har_tidy.phones.apps import (
    ANGULAR_VELOCITY_IN_TEXT,
    APP_NAMES,
    PHYSICS_TOOLBOX,
    SENSOR_LOGGER,
    WATCH_IN_NAME,
    App,
    Sensor,
    app_with,
)
from har_tidy.phones.tracks import LONG_GAP, Track, own_reports, rate_of
from har_tidy.reading.files import EXCEL_SUFFIXES, File
from har_tidy.support.arrays import Floats, Integers
from har_tidy.support.number_text import MISSING, parse_number
from har_tidy.tables import text
from har_tidy.tables.dialect import Dialect, header_separator, sniff, split, trimmed
from har_tidy.tables.numbers import Rows, line_of_row

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
_ARCHIVES = (".7z", ".rar", ".tar", ".tgz")
OTHER_FORMATS = (".json", ".sqlite", ".phyphox", ".numbers", ".ods", *EXCEL_SUFFIXES, *_ARCHIVES)

_NEVER_OPENED = re.compile(r"(location|gps|device)(\W.*)?")  # they hold private details
_ADVICE = "Correct or remove that line, or export the recording again."
_LINES_LOOKED_AT = 40
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[ T]")  # in any order, as it is not used
_HALF_A_DAY = 12 * 60 * 60  # seconds
# 13:05:10:006, 13:05:10.006 and 2024-01-31 13:05:10.006. The fraction follows the seconds.
_CLOCK = re.compile(
    rf"(?:{_DATE.pattern})?(\d\d?):(\d\d):(\d\d)(?:([:.,])(\d+))?"
    r"(?:\s?[AaPp][Mm])?(?:Z| ?[+-][\d:]+)?"  # neither AM and PM nor the time zone are needed
)


class Header(NamedTuple):
    line: str
    headings: list[str]  # in lower case
    first_rows: list[list[str]]  # up to three
    dialect: Dialect | None  # None if there are no rows

    @property
    def has_angular_velocity(self) -> bool:
        return bool(self.first_rows) and any(map(ANGULAR_VELOCITY_IN_TEXT.search, self.headings))


class OtherFile(NamedTuple):
    """A file that gives no recording a sensor."""

    file: File
    reason: str  # it begins with the file's path
    header: Header | None = None
    is_damaged: bool = False

    @property
    def is_a_note(self) -> bool:
        """Whether this is a text file without a table of numbers."""
        cells = [cell for row in self.header.first_rows for cell in row] if self.header else []
        has_numbers = any(parse_number(cell) is not None for cell in cells)
        return self.file.suffix == ".txt" and not has_numbers and not self.is_damaged

    @property
    def has_angular_velocity(self) -> bool:
        """By its headings or its name."""
        if self.header and self.header.has_angular_velocity:
            return True
        is_a_table = self.file.suffix in TEXT_SUFFIXES and self.file.size and not self.is_a_note
        holds_data = is_a_table or self.file.suffix in OTHER_FORMATS
        return holds_data and ANGULAR_VELOCITY_IN_TEXT.search(self.file.stem) is not None


@dataclass(frozen=True)
class SensorFile:
    file: File
    app: App
    header: Header
    time_column: int
    columns: dict[Sensor, list[int]]  # the positions of each sensor's x, y and z

    def read(self, sensor: Sensor) -> Track | None:
        """A sensor's samples in the app's own units, or None if it never reported."""
        try:
            table = self._table(self.columns[sensor])
        except HarTidyError:
            self._refuse_second_header()
            raise
        table = table[~np.isnan(table).any(axis=1)]
        times, values = table[:, 0], table[:, 1:]
        if len(times) < 2 or self._never_reported(sensor, values):
            return None
        if self._is_multi_record:
            return own_reports(times, values)
        return Track(times, values, rate_of(np.diff(times)))

    def states_unit(self, sensor: Sensor) -> bool:
        return "(" in self.header.headings[self.columns[sensor][0]]

    def as_a_leftover(self) -> OtherFile:
        """For a watch's file or a lone gyroscope's, beside a phone's recording."""
        reason = (
            f"{self.file} holds only angular velocity, and no accelerometer's file beside it has a "
            "matching name, as walk_Accelerometer.csv has for walk_Gyroscope.csv."
        )
        if is_of_a_watch(self.file):
            reason = watch_recording(self.file.path)
        return OtherFile(self.file, reason, self.header)

    def has_dated_stamps(self) -> bool:
        return any(_DATE.match(cell) for cell in self._first_times)

    @property
    def has_only_a_gyroscope(self) -> bool:
        return list(self.columns) == [Sensor.GYROSCOPE]

    @property
    def counts_from_1970(self) -> bool:
        """Whether the only time is Sensor Logger's `time`, as in its exports of 2021."""
        return self.app is SENSOR_LOGGER and self.app.time not in self.header.headings

    def started(self) -> float | None:
        """When the recording began, in seconds since 1970. Only Sensor Logger's files say so."""
        if self.app is not SENSOR_LOGGER or "time" not in self.header.headings:
            return None
        first = dict(zip(self.header.headings, self.header.first_rows[0], strict=False))
        now, elapsed = (parse_number(first.get(name, "")) for name in ("time", self.app.time))
        # A spreadsheet rounds the nanoseconds to something like 1.77257E+18.
        if now is None or elapsed is None or "e" in first["time"].lower():
            return None
        return now / 1e9 - elapsed

    @cached_property
    def _dialect(self) -> Dialect:
        """The header gives the width, because rows may end in the blanks of other sensors."""
        dialect = self.header.dialect or sniff(self.file)
        width, fields = len(self.header.headings), dialect.width + dialect.padding
        if not dialect.width <= width <= fields:
            raise HarTidyError(
                f"{self.file}, line {dialect.first_line}: expected {width} values as in the "
                f"header, found {dialect.width}. Export it again with a decimal point, or with "
                "semicolons between the values."
            )
        return replace(dialect, width=width, padding=fields - width)

    @property
    def _first_times(self) -> list[str]:
        rows = self.header.first_rows
        return [row[self.time_column] for row in rows if len(row) > self.time_column]

    @property
    def _is_multi_record(self) -> bool:
        """Physics Toolbox's Multi Record writes a row whenever any of its sensors reports."""
        g_force_meter = {"time", "gfx", "gfy", "gfz", "tgf", "gftotal"}
        return self.app is PHYSICS_TOOLBOX and not self.column_names <= g_force_meter

    @property
    def column_names(self) -> set[str]:
        """The headings without their units."""
        return {heading.partition("(")[0].strip() for heading in self.header.headings}

    def _never_reported(self, sensor: Sensor, values: Floats) -> bool:
        """Whether the values are zeros that stand for no report, and not for a still phone."""
        if values[:-1].any():  # a report in the last row alone would give only one sample
            return False
        # A Multi Record has zeros until a sensor reports. And gravity is never zero.
        return self._is_multi_record or sensor not in (Sensor.LINEAR, Sensor.GYROSCOPE)

    def _table(self, positions: list[int]) -> Floats:
        """The time in seconds and these columns, in the order of time."""
        dialect = self._dialect
        has_clock = any(":" in cell for cell in self._first_times)
        coders = {self.time_column: self._seconds_of} if has_clock else {}
        wanted = [self.time_column, *positions]
        table = Rows(self.file, dialect, wanted, coders, allows_gaps=True, advice=_ADVICE).read()

        rows = np.flatnonzero(~np.isnan(table[:, 0]))
        if has_clock:  # it starts again after 12 or 24 hours
            table[rows, 0] = np.unwrap(table[rows, 0], period=_HALF_A_DAY)
        if self.counts_from_1970:
            table[:, 0] /= 1e9
        # The first row can be left over from an earlier recording, with that one's time.
        if len(rows) > 2 and abs(table[rows[1], 0] - table[rows[0], 0]) > LONG_GAP:
            rows = rows[1:]
        self._expect_time_to_advance(table[rows, 0], rows)
        return table[rows[np.argsort(table[rows, 0], kind="stable")]]

    def _refuse_second_header(self) -> None:
        """Explain a file that could not be read, if the cause is a header among its rows."""
        has_had_a_row = False
        for number, line in text.lines(self.file):
            cells = split(line, self._dialect.separator)
            is_header = cells[0].lower() == self.header.headings[0] or self.header.line in line
            if is_header and has_had_a_row:
                raise HarTidyError(
                    f"{self.file} holds two recordings in one file: there is a second header on "
                    f"line {number:,}. Split the file there, and give each part its header."
                )
            if any(parse_number(cell) is not None for cell in cells[1:2]):
                has_had_a_row = True

    def _seconds_of(self, clock: str) -> float:
        if MISSING.fullmatch(clock):
            return np.nan
        match = _CLOCK.fullmatch(clock)
        if not match:
            raise HarTidyError(
                f"{self.file}, column {self.time_column + 1}: expected a time like 13:05:10:006, "
                f"found {clock[:40]!r}. A spreadsheet shortens such times when it saves them, so "
                "use the file as the app wrote it."
            )
        hours, minutes, seconds, mark, digits = match.groups()
        fraction = 0.0
        if digits:
            fraction = int(digits) / 1000 if mark == ":" else float(f"0.{digits}")
        return 3600 * int(hours) + 60 * int(minutes) + int(seconds) + fraction

    def _expect_time_to_advance(self, times: Floats, rows: Integers) -> None:
        """Neighbouring rows may arrive out of turn, but no more than that."""
        latest = np.maximum.accumulate(times)
        goes_back = times < latest - LONG_GAP
        if goes_back.any():
            first = goes_back.argmax()
            line = line_of_row(self.file, self._dialect, int(rows[first]))
            raise HarTidyError(
                f"{self.file}, line {line:,}: the time goes back by "
                f"{latest[first] - times[first]:.3g} s. The file looks sorted, or joined from "
                "several recordings. Keep each recording in a file of its own, as exported."
            )
        if len(times) > WINDOW and times.min() == times.max():
            raise HarTidyError(
                f"{self.file} has the same time in every row. A spreadsheet may have rounded it. "
                "Use the file as the app wrote it."
            )


def may_hold_motion(file: File) -> bool:
    return file.suffix in TEXT_SUFFIXES and not _NEVER_OPENED.fullmatch(file.stem)


def is_of_a_watch(file: File) -> bool:
    return WATCH_IN_NAME.search(file.stem) is not None


def examine(file: File, *, whatever_its_name: bool = False) -> SensorFile | OtherFile:
    """Tell by its headings what a file is. Nothing else reads them."""
    try:
        header = _header_of(file) if whatever_its_name or may_hold_motion(file) else None
        sensor_file = _recognise(file, header) if header else None
        return sensor_file or OtherFile(file, why_unusable(file, header), header)
    except HarTidyError as error:
        return OtherFile(file, str(error), is_damaged=True)


def why_unusable(file: File, header: Header | None = None) -> str:
    if file.suffix in EXCEL_SUFFIXES:
        return (
            f"{file} is an Excel workbook, which har_tidy does not read. Export the recording as "
            'CSV instead. In phyphox, choose "CSV (Comma, decimal point)".'
        )
    if file.suffix in _ARCHIVES:
        return f"{file} is an archive other than a zip. Unpack it first."
    if not file.size:
        return f"{file} is empty. Export or copy it again."
    if file.suffix == ".zip":
        return f"{file} holds no CSV file. Export the recording as CSV."
    if file.suffix == ".json" and b'"sensor"' in file.head(4096):
        return (
            f"{file} is Sensor Logger's JSON export, which har_tidy does not read. In the app, "
            "export the recording as CSV files in a zip."
        )
    if not file.suffix and not header:
        return f"{file} is not read, because its name has no suffix. Add .csv to it."
    if file.suffix not in TEXT_SUFFIXES:
        kind = "JSON" if file.suffix == ".json" else "in a format"
        return (
            f"{file} is {kind} that har_tidy does not read. If it is a recording, export it as CSV."
        )
    if is_of_a_watch(file):
        return watch_recording(file.path)
    if not may_hold_motion(file):
        return (
            f"{file} is not opened, because the apps give such names to files with a location or "
            "a device's details. If it is a recording, give it another name."
        )
    found = f" Its headings are {some(header.headings, most=6)}." if header else ""
    return (
        f"{file} holds no motion data as {APP_NAMES} exports it.{found} If you renamed an export's "
        "files, give them their names back. For another app, load the samples yourself and pass "
        "them to har.extract_features, with their rate=."
    )


def watch_recording(path: Path) -> str:
    return (
        f"{path} is a watch's recording. A wrist does not move as the waist does, where the study "
        "had its phone. Record with the phone's own sensors instead."
    )


def _recognise(file: File, header: Header) -> SensorFile | None:
    """The file's app and sensors, if it is one of the apps' and has a motion sensor."""
    first_time = header.first_rows[-1][0] if header.first_rows else ""
    app = app_with(header.headings, first_time, has_quotes=header.line.startswith('"'))
    if app is None:
        return None
    time_column = _position_of(app.time, header.headings)
    if time_column is None and app is SENSOR_LOGGER:
        time_column = _position_of("time", header.headings)
    if time_column is None:
        return None

    columns: dict[Sensor, list[int]] = {}
    for sensor, pattern, file_name in app.sensors:
        found = [_position_of(pattern.replace("{axis}", axis), header.headings) for axis in "xyz"]
        positions = [position for position in found if position is not None]
        is_taken = positions in columns.values()  # by a sensor that the app lists earlier
        if len(positions) == 3 and re.search(file_name, file.stem) and not is_taken:
            columns.setdefault(sensor, positions)
    return SensorFile(file, app, header, time_column, columns) if columns else None


def _header_of(file: File) -> Header | None:
    lines = list(islice(text.lines(file), _LINES_LOOKED_AT))
    if not lines:
        return None
    try:
        dialect = sniff(file)
    except HarTidyError:  # it has no numbers, as when a sensor never reported
        line = lines[-1][1]
        return Header(line.strip(), trimmed(split(line.lower(), header_separator(line))), [], None)
    if not dialect.header:
        return None
    line = dialect.above[dialect.headers.index(dialect.header)]
    rows = [split(row, dialect.separator) for number, row in lines if number >= dialect.first_line]
    headings = [heading.lower() for heading in dialect.header]
    return Header(line.strip(), headings, rows[:3], dialect)


def _position_of(pattern: str, headings: list[str]) -> int | None:
    positions = (position for position, name in enumerate(headings) if re.fullmatch(pattern, name))
    return next(positions, None)
