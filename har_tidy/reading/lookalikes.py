"""Name the files that pass for data, from their first bytes."""

import re

_SIGNATURES = (
    (
        rb"version https://git-lfs",
        "is a Git LFS pointer, not the file that it points to. Run `git lfs pull`, or "
        "download the data set itself.",
    ),
    (
        rb"(?is)\s*(<\?xml|<!--|<!doctype|<html|<head|<body)",
        "is an HTML page, not data. Download it again, from the file's own link.",
    ),
    (
        rb"(?is).*?\bV561\W+(numeric\s+@attribute\W+)?class\b",
        "is OpenML's copy of the data set, which has no subject column and so cannot give "
        "averages per subject. Use UCI's zip or Kaggle's copy.",
    ),
    (
        rb"(?s)PK\x03\x04.*xl/work|\xd0\xcf\x11\xe0",
        "is an Excel workbook. Save it as CSV.",
    ),
    (
        rb"\x1f\x8b|Rar!|7z\xbc\xaf",
        "is a gzip, RAR or 7z archive. Unpack it first: only zips are read in place.",
    ),
)


def identify(head: bytes) -> str | None:
    """The rest of a sentence that begins with the file's name, if it is a known look-alike."""
    head = head.removeprefix(b"\xef\xbb\xbf")
    return next((what for signature, what in _SIGNATURES if re.match(signature, head)), None)
