"""The code book's account of the phone recordings that a data set was extracted from."""

from collections.abc import Sequence

from har_tidy.codebook.prose import passage
from har_tidy.reading.origin import PhoneExport
from har_tidy.support import markdown
from har_tidy.support.markdown import code, escape

_HEADER = ["File", "Subject:", "Activity", "App", "Accelerometer:", "Gyroscope:", "Up", "Runs:"]


def recordings_section(exports: Sequence[PhoneExport]) -> str:
    """The section with a blank line after it, or nothing if the data is not from phones."""
    if not exports:
        return ""
    parts = [passage("phones"), markdown.table(_HEADER, map(_row, exports))]
    if not all(export.gyroscope_rate for export in exports):
        parts.append(passage("phones without a gyroscope"))
    warnings = [
        markdown.wrapped(f"- {code(export.file)}: {escape(warning)}", indent="  ")
        for export in exports
        for warning in export.warnings
    ]
    if warnings:
        parts += [passage("phone warnings"), "\n".join(warnings)]
    return "\n\n".join(["## Recordings", *parts, ""])


def _row(export: PhoneExport) -> list[object]:
    return [
        code(export.file),
        export.subject,
        code(export.activity),
        escape(export.app),
        f"{export.rate:.0f} Hz",
        f"{export.gyroscope_rate:.0f} Hz" if export.gyroscope_rate else "none",
        code(export.up),
        export.runs,
    ]
