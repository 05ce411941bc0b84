"""Name the files that pass for data, from their first bytes."""

import json
import re
from pathlib import Path

HOW_TO_SAVE_A_TABLE = (
    'Write the table with write.table(tidy, "tidy.txt", row.names = FALSE) in R, or with '
    'tidy.to_csv("tidy.csv", index=False) in pandas.'
)

_SIGNATURES = (
    (
        rb"\{\\rtf",
        f"is rich text (RTF), as TextEdit and WordPad save it. Save it as plain text, or "
        f"do without the editor. {HOW_TO_SAVE_A_TABLE}",
    ),
    (
        rb"(?s)%PDF-|PK\x03\x04.*word/document",
        f"is a PDF or Word document, not a table. {HOW_TO_SAVE_A_TABLE}",
    ),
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
        rb"(?s)PK\x03\x04.*xl/work|\xd0\xcf\x11\xe0",
        "is an Excel workbook. Save it as CSV.",
    ),
    (rb"PK\x03\x04", "is a zip. Unpack it, and pass the table that is in it."),
    (
        rb"(?s)\x1f\x8b|Rar!|7z\xbc\xaf|BZh\d1AY|\xfd7zXZ|.{257}ustar",
        "is an archive that cannot be read in place. Unpack it first. Zips are read as they are, "
        "and so are gzipped files whose names end in .gz.",
    ),
)


def identify(head: bytes) -> str | None:
    """The rest of a sentence that begins with the file's name, if it is a known look-alike."""
    head = head.removeprefix(b"\xef\xbb\xbf")
    for signature, description in _SIGNATURES:
        if re.match(signature, head):
            return description
    return None


def r_format(path: Path) -> str:
    """The same for one of R's own files, which its suffix gives away."""
    name = json.dumps(path.as_posix(), ensure_ascii=False)  # R quotes text as JSON does
    table = f"readRDS({name})" if path.suffix.lower() == ".rds" else f"get(load({name})[1])"
    target = json.dumps(f"{path.stem}.csv", ensure_ascii=False)
    return (
        "is in R's own format. Save it as CSV with this line of R, and pass that file:\n"
        f"  write.csv({table}, {target}, row.names = FALSE)"
    )
