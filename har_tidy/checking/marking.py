"""Mark several tables, or all that a class handed in, from one reading of the data set."""

import csv
import io
import json
import logging
import os
import re
import textwrap
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from har_tidy.catalog import CATALOG, published
from har_tidy.checking.checker import check, examine
from har_tidy.checking.reference import Reference
from har_tidy.checking.report import STEPS, Report, printable
from har_tidy.errors import HarTidyError, counted
from har_tidy.options import as_path
from har_tidy.reading.files import UNPACKING_ERRORS, File, existing_file
from har_tidy.support import limits
from har_tidy.support.number_text import is_word, natural_order
from har_tidy.support.progress import progress
from har_tidy.support.table_formats import escape_formula
from har_tidy.tables.parquet import parquet_folder_on_disk

# What is passed over, by its name. Any other file may be a table, and so it gets a line.
_TOOL, _COPY, _DOCUMENT = "hidden or tool file", "data set file", "document"
_NAMES = {
    _TOOL: r"\..+|__macosx|__pycache__|_success|_(common_)?metadata|venv|renv|site-packages"
    r"|.*\.(ini|db|rproj|lock|toml|ya?ml|pyc)|(datapackage|har_tidy)\.json|requirements\.txt",
    _COPY: "|".join(re.escape(Path(name).name) for name in published.SHA256) + r"|uci.*\.names",
    "script": r".*\.(r|rmd|qmd|py|ipynb|sh|bat|ps1|jl|m|sas|do|sql)|makefile",
    _DOCUMENT: r".*\.(pdf|docx?|odt|pptx?|html?|tex|png|jpe?g|gif|svg)"
    r"|[^.]*(read.?me|code.?book|licen[cs]e)[^.]*(\.(txt|md|rtf))*",
}
_EXIT_STATUSES = {"RIGHT": 0, "WRONG": 1, "NOT CHECKED": 2, "NO TABLE": 2}
_NO_TABLE = "NO TABLE", "There is no table in this folder."
_HEADINGS = ["table", "verdict", *(f"step {n}" for n in range(1, 6)), "features", "causes", "notes"]
_LINE = 120  # characters after the path
_MOST_AVERAGES = 200  # a file with more lines than this is not one row for each of the 180 pairs
_is_folder = os.path.isdir  # Path.is_dir raises on a name that is too long
log = logging.getLogger(__name__)


def mark(paths: list[str], source: str | None, scale: str | None, form: str) -> tuple[str, int]:
    """What ``har-tidy check`` prints, as ``text``, ``json`` or ``csv``, and its exit status."""
    passed_over: Counter[str] = Counter()
    found = [item for path in paths for item in _handed_in(path, passed_over)]
    if found == [(paths[0], True)] and form != "csv":
        report = check(paths[0], source, scale=scale)
        text = json.dumps(report.to_dict(), indent=2) if form == "json" else str(report)
        return text, 0 if report else 1
    if not any(is_a_table for _, is_a_table in found):
        raise HarTidyError(f"Found no table in {printable(', '.join(paths))}. Check the path.")

    reference = Reference.load(source, scale)
    lines, verdicts = [], Counter[str]()
    with progress("Checking", len(found), "table") as advance:
        for path, is_a_table in found:
            verdict, result = _marked(path, reference) if is_a_table else _NO_TABLE
            verdicts[verdict] += 1
            if form == "json":
                lines.append(_as_json(path, result, in_full=path in paths))
            else:
                lines.append((_as_row if form == "csv" else _as_line)(path, verdict, result))
            advance(1)

    totals = [f"Total: {', '.join(f'{verdicts[v]:,} {v.lower()}' for v in _EXIT_STATUSES)}."]
    if passed_over:
        counts = (counted(count, kind) for kind, count in sorted(passed_over.items()))
        totals.insert(0, f"Passed over: {', '.join(counts)}.")
    if form == "text" and [path for path, _ in found] != paths:  # a folder was searched
        lines += totals
    else:
        log.info("%s", "\n".join(totals))
    if form == "json":
        lines = ["[", ",\n".join(lines), "]"]
    elif form == "csv":
        lines.insert(0, ",".join(_HEADINGS))
    return "\n".join(lines), max(_EXIT_STATUSES[verdict] for verdict in verdicts)


def _marked(path: str, reference: Reference) -> tuple[str, Report | str]:
    """The verdict, and the report or else the reason why there is none."""
    try:
        report = examine(path, lambda: reference).report
    except HarTidyError as error:
        return "NOT CHECKED", str(error)
    except Exception as error:  # whatever one file does, the others must still be marked
        return "NOT CHECKED", f"Checking it failed with {error!r}."
    return "RIGHT" if report else "WRONG", report


def _as_line(path: str, verdict: str, result: Report | str) -> str:
    if isinstance(result, Report):
        text = result.summary()
    else:  # the line begins with the whole path already
        reason = result.replace(printable(str(Path(path))), printable(Path(path).name))
        text = f"{verdict}: {reason}"
    return f"{printable(path)}: {textwrap.shorten(text, _LINE, placeholder=' ...')}"


def _as_row(path: str, verdict: str, result: Report | str) -> str:
    if isinstance(result, Report):
        notes = [note.message for note in result.notes if note.kind not in result.explained]
        cells = [*result.steps, str(result.features), " ".join(result.reasons()), " ".join(notes)]
    else:
        cells = [*[""] * len(STEPS), "", "", " ".join(result.split())]
    row = io.StringIO()
    writer = csv.writer(row, quoting=csv.QUOTE_ALL, lineterminator="")
    writer.writerow(escape_formula(printable(cell)) for cell in (path, verdict, *cells))
    return row.getvalue()


def _as_json(path: str, result: Report | str, in_full: bool) -> str:
    """A table that was found in a folder gets only its first mistake of each kind, in brief."""
    if not isinstance(result, Report):
        return json.dumps({"table": path, "right": None, "error": result})
    record = {"table": path, **result.to_dict()}
    if not in_full:
        del record["columns"]
        for findings in ("mistakes", "notes"):
            firsts: dict[str, str] = {}
            for found in getattr(result, findings):
                firsts.setdefault(found.kind, found.message)
            record[findings] = [{"kind": kind, "message": text} for kind, text in firsts.items()]
    return json.dumps(record)


def _handed_in(path: str, passed_over: Counter[str]) -> list[tuple[str, bool]]:
    """The tables at a path, each with True, and its subfolders that have none, each with False."""
    root = as_path(path)
    if not _is_folder(root):
        return [(path, True)]
    is_a_table, entries = _entries(root)
    found = []
    for entry in entries:
        tables = list(_tables_at(entry, passed_over))
        found += [(table, True) for table in tables]
        if tables or entry.name == published.FOLDER or _kind_of_name(entry) == _TOOL:
            continue
        if _is_folder(entry):
            found.append((entry, False))
        elif entry.suffix.lower() in (".doc", ".docx", ".odt", ".pdf"):
            log.warning("%s was not read, and may be a student's work.", printable(str(entry)))
    # Unlike a Path, this keeps the "./" that makes a name such as 007 text to a spreadsheet.
    items = [(f"{root}{os.sep}{entry.relative_to(root)}", is_one) for entry, is_one in found]
    return [(path, is_a_table), *items] if is_a_table or not items else items


def _entries(folder: Path) -> tuple[bool, list[Path]]:
    """Whether a folder is a partitioned Parquet table, and what else it holds."""
    try:
        table = parquet_folder_on_disk(folder)
        names = {entry.name for entry in folder.iterdir()}
    except (HarTidyError, OSError):  # checking it as a table gives the reason its line
        return True, []
    if table:
        names -= {part.path.relative_to(table.path).parts[0] for part in table.parts}
    return bool(table), [folder / name for name in sorted(names, key=natural_order)]


def _tables_at(path: Path, passed_over: Counter[str]) -> Iterator[Path]:
    kind = _kind_of_name(path)
    if not _is_folder(path):
        with suppress(HarTidyError, OSError, *UNPACKING_ERRORS):  # its line will say what is amiss
            kind = _kind_of_file(existing_file(path))
    elif kind != _TOOL:
        kind = ""  # a student's folder may have any name
    if kind:
        passed_over[kind] += 1
        return
    is_a_table, entries = _entries(path) if _is_folder(path) else (True, [])
    if is_a_table:
        yield path
    for entry in entries:
        if entry.is_symlink() and _is_folder(entry):  # it may lead to someone else's work
            passed_over["link"] += 1
        else:
            yield from _tables_at(entry, passed_over)


def _kind_of_name(path: Path) -> str:
    kinds = (kind for kind, names in _NAMES.items() if re.fullmatch(f"(?is){names}", path.name))
    return next(kinds, "")


def _kind_of_file(file: File) -> str:
    """Empty for a file that may be a table, or a zip that may have one in it."""
    kind = _kind_of_name(file.path)
    if kind in (_TOOL, _COPY):
        return kind
    if file.suffix == ".zip":
        with file.opener() as stream, zipfile.ZipFile(stream) as archive:
            kinds = {_kind_of_member(archive, member) for member in archive.infolist()}
        return next((kind for kind in ("", _COPY) if kind in kinds), _DOCUMENT)
    if re.search("(?<![a-z])(train|test)(?![a-z])", file.stem):  # as Kaggle has the data set
        lines = file.head(4 * limits.MIB).splitlines()
        if len(lines) > _MOST_AVERAGES and len(re.findall(rb"[^\s,;]+", lines[1])) >= len(CATALOG):
            return _COPY
    if file.suffix not in ("", ".txt", ".md", ".r", ".py"):
        return kind
    # Such a file may be a table though its name says otherwise, or prose though its name does not.
    text = file.head().decode(errors="replace")
    words = list(map(is_word, re.findall(r'[^\s,;|"]+', text)))
    if not kind and re.search(r"\A#|[a-z] [a-z]+[.:!?]\s", text):
        return _DOCUMENT if sum(words) > 0.9 * len(words) else ""
    return kind if sum(words) >= 0.6 * len(words) or len(words) < _MOST_AVERAGES else ""


def _kind_of_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> str:
    path = Path(member.filename)
    if member.is_dir() or _TOOL in map(_kind_of_name, path.parents):
        return _TOOL
    file = File(path, member.file_size, partial(archive.open, member))
    if file.suffix == ".zip":  # UCI's own download is a zip inside a zip
        return _COPY if path.stem == published.FOLDER else ""
    return _kind_of_file(file)
