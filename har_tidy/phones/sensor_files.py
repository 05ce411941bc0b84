"""Recognise an app's file by its headings, and read its motion columns and nothing else."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from har_tidy.errors import HarTidyError
from har_tidy.parsing import text
from har_tidy.parsing.delimited import Rows, data_lines, line_of_row
from har_tidy.parsing.dialect import Dialect, header_fields, sniff, split
from har_tidy.parsing.files import File
from har_tidy.phones.apps import PHYSICS_TOOLBOX, SENSOR_LOGGER, App, Sensor, app_with
from har_tidy.phones.tracks import LONG_GAP, Track, own_reports, rate_of
from har_tidy.support.arrays import Floats
from har_tidy.support.number_text import parse_number

_ADVICE = "Correct or remove that line, or export the recording again."
_LINES_ABOVE_THE_HEADER = 30
_DAY = 24 * 60 * 60  # seconds
# 13:05:10:006, 13:05:10.006 and 2024-01-31 13:05:10.006. The fraction follows the seconds.
_CLOCK = re.compile(r"(?:[\d-]{10}[ T])?(\d\d?):(\d\d):(\d\d)(?:([:.,])(\d+))?(?:Z| ?[+-][\d:]+)?")


class Header(NamedTuple):
    line: str
    headings: list[str]  # in lower case
    has_rows: bool


@dataclass(frozen=True)
class SensorFile:
    file: File
    app: App
    header: Header
    time_column: int
    columns: dict[Sensor, list[int]]  # the places of each sensor's x, y and z

    def read(self, sensors: list[Sensor]) -> dict[Sensor, Track]:
        """These sensors' samples, in the app's own units. One that never reported is left out."""
        if not self.header.has_rows:
            return {}
        dialect = self._dialect
        wanted = [
            self.time_column,
            *(position for one in sensors for position in self.columns[one]),
        ]
        has_clock = self.time_column == 0 and _CLOCK.fullmatch(dialect.first_column[0])
        coders = {0: self._seconds_of} if has_clock else {}
        table = Rows(self.file, dialect, wanted, coders, allows_gaps=True, advice=_ADVICE).read()
        if has_clock:  # it starts again at midnight
            table[:, 0] = np.unwrap(table[:, 0], period=_DAY)
        table = self._in_time_order(table, dialect)

        tracks = {}
        for number, sensor in enumerate(sensors):
            values = table[:, 1 + 3 * number : 4 + 3 * number]
            has_reported = ~np.isnan(values).any(axis=1)
            times, values = table[has_reported, 0], values[has_reported]
            if len(times) < 2:
                continue
            if not self._shares_its_rows():
                tracks[sensor] = Track(times, values, rate_of(times))
            elif values[:-1].any():  # there, a sensor is all zeros until it reports
                tracks[sensor] = own_reports(times, values)
        return tracks

    def started(self) -> float | None:
        """When the recording began, in seconds since 1970. Only Sensor Logger's files say so."""
        if self.app is not SENSOR_LOGGER or "time" not in self.header.headings:
            return None
        dialect = self._dialect
        _, line = next(data_lines(self.file, dialect))
        first = dict(zip(self.header.headings, split(line, dialect.separator), strict=False))
        now, elapsed = (parse_number(first.get(name, "")) for name in ("time", self.app.time))
        # A spreadsheet rounds the nanoseconds to something like 1.77257E+18.
        if now is None or elapsed is None or "e" in first["time"].lower():
            return None
        return now / 1e9 - elapsed

    @cached_property
    def _dialect(self) -> Dialect:
        """The header gives the width, because rows may end in the blanks of other sensors."""
        dialect = sniff(self.file, has_words=True)
        width, fields = len(self.header.headings), dialect.width + dialect.padding
        if not dialect.width <= width <= fields:
            raise HarTidyError(
                f"{self.file}, line {dialect.first_line}: expected {width} values as in the "
                f"header, found {dialect.width}. Export it again with a decimal point, or with "
                "semicolons between the values."
            )
        return replace(dialect, width=width, padding=fields - width)

    def _shares_its_rows(self) -> bool:
        """Whether this is Physics Toolbox's multi record, which has a row for any sensor's news."""
        own = {"time", "gfx", "gfy", "gfz", "tgf", "gftotal"}
        return self.app is PHYSICS_TOOLBOX and not own.issuperset(self.header.headings)

    def _seconds_of(self, clock: str) -> float:
        match = _CLOCK.fullmatch(clock)
        if not match:
            raise HarTidyError(
                f"{self.file}, column 1: expected a time like 13:05:10:006, found {clock[:40]!r}. "
                f"{_ADVICE}"
            )
        hours, minutes, seconds, mark, digits = match.groups()
        fraction = 0.0
        if digits:
            fraction = int(digits) / 1000 if mark == ":" else float(f"0.{digits}")
        return 3600 * int(hours) + 60 * int(minutes) + int(seconds) + fraction

    def _in_time_order(self, table: Floats, dialect: Dialect) -> Floats:
        """The rows that have a time. Neighbours may arrive out of turn, but no more than that."""
        rows = np.flatnonzero(~np.isnan(table[:, 0]))
        times = table[rows, 0]
        latest = np.maximum.accumulate(times)
        if len(back := np.flatnonzero(times < latest - LONG_GAP)):
            line = line_of_row(self.file, dialect, int(rows[back[0]]))
            raise HarTidyError(
                f"{self.file}, line {line:,}: the time goes back by "
                f"{latest[back[0]] - times[back[0]]:.3g} s. The file looks sorted, or joined from "
                "several recordings. Keep each recording in a file of its own, as exported."
            )
        return table[rows[np.argsort(times, kind="stable")]]


def recognise(file: File) -> SensorFile | None:
    """The file's app and sensors, if it is one of the apps' and has a motion sensor."""
    header = header_of(file)
    if header is None:
        return None
    app = app_with(header.headings, has_quotes=header.line.startswith('"'))
    time_column = _position_of(app.time, header.headings) if app else None
    if app is None or time_column is None:
        return None

    columns: dict[Sensor, list[int]] = {}
    for sensor, pattern, file_name in app.positions:
        found = [_position_of(pattern.replace("{axis}", axis), header.headings) for axis in "xyz"]
        positions = [position for position in found if position is not None]
        if (
            len(positions) == 3
            and re.search(file_name, file.stem)
            and positions not in columns.values()
        ):
            columns.setdefault(sensor, positions)
    return SensorFile(file, app, header, time_column, columns) if columns else None


def header_of(file: File) -> Header | None:
    """The first line that has several headings and is no comment."""
    lines = islice(text.lines(file), _LINES_ABOVE_THE_HEADER)
    for _, line in lines:
        headings = header_fields(line)
        if len(headings) > 3 and not line.lstrip().startswith("#"):
            has_rows = next(lines, None) is not None
            return Header(line.strip(), [heading.lower() for heading in headings], has_rows)
    return None


def _position_of(pattern: str, headings: list[str]) -> int | None:
    positions = (position for position, name in enumerate(headings) if re.fullmatch(pattern, name))
    return next(positions, None)
