"""The command line: turn arguments into calls, and errors into messages and exit statuses."""

import argparse
import errno
import gc
import glob
import io
import logging
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import har_tidy as har
from har_tidy.errors import HarTidyError, install_command, wrong_choice
from har_tidy.options import CHOICES, validate

_SOURCE_HELP = "folder, zip or table of windows (default: a copy here, the cache or a download)"
_FORCE_HELP = "replace a CodeBook.md that this command did not write, or that was edited"
_COMMANDS = {
    "run": "write the table of averages and its code book",
    "download": "fetch the data set into the cache and print its folder",
    "extract": "compute a data set from phone apps' exports or raw recordings",
    "check": "say whether a table of averages is right, and if not, why",
    "mark": "mark a class, with a row and a feedback file for each student",
    "describe": "write the code book of a table of averages that you made",
    "plot": "draw the data set as PNG files",
}
_CHOICE_HELP = {
    "features": "66 (default), 79, 86 or 561 features",
    "names": "style of the column names (default: descriptive)",
    "units": "unitless as published (default), or g, rad/s, Hz and so on",
    "shape": "a column (default) or a row for each feature",
    "split": "which subjects (default: all)",
}
_PATTERNS_HELP = """In a PATTERN, {student} is the name or a part of it, and * is anything else:
  "*/{student}"              section A/ann.zip
  "{student}-*"              ann-tidy.txt
  "{student}_{student}_*"    Lee_Ann_tidy.txt
  "* - {student}"            tidy - Ann Lee.txt
  "* - {student} - *"        48246-90311 - Ann Lee - Mar 2, 2026 615 PM/
  "*_{student}_Tentative_*"  Projet_ann_Tentative_2026-03-01_tidy.txt"""
_SCALE_HELP = "the scale that SOURCE is on, if it is not the published data or har_tidy's own"


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parse(sys.argv[1:] if arguments is None else arguments)
    command = options.pop("command")
    with _messages(quiet=options.pop("quiet", False)) as log:
        try:
            _import_pandas(needs_threads=command != "run")
            return _dispatch(command, options)
        except HarTidyError as error:
            log.error("%s", error)
        except ModuleNotFoundError as error:
            package = str(error.name).partition(".")[0]
            if package == "har_tidy" or package in sys.stdlib_module_names:
                raise  # no install command would mend that
            checkout = Path(__file__).parents[1]
            target = f'"{checkout}"' if (checkout / "pyproject.toml").exists() else package
            hint = install_command(target)
            log.error("har_tidy needs %s. Install it with:\n  %s", package, hint)
        except MemoryError:
            log.error("Out of memory. Close other programs, or select fewer features.")
        except KeyboardInterrupt:
            log.error("Interrupted.")
            return 130
    return 2


def _parse(arguments: Sequence[str]) -> dict[str, Any]:
    parser = build_parser()
    arguments = _mended(arguments) or ["--help"]
    if not arguments[0].startswith("-") and arguments[0] not in _COMMANDS:
        parser.error(wrong_choice(arguments[0], "the command", _COMMANDS))
    return vars(parser.parse_args(arguments))


def _mended(arguments: Sequence[str]) -> list[str]:
    r"""Undo what Windows PowerShell makes of a quoted folder that ends in a backslash.

    ``'.\my data\' --quiet`` arrives as the one argument ``.\my data" --quiet``.
    """
    mended = []
    for argument in arguments:
        path, quote, flags = argument.partition('" -')
        mended += [path, *f"-{flags}".split()] if quote else [argument]
    return mended


def _import_pandas(needs_threads: bool) -> None:
    """Import pandas, which is most of a run, with the garbage collector paused.

    The import makes many objects and keeps nearly all of them, so searching them for garbage
    again and again would only take time.
    """
    if "pandas" not in sys.modules and gc.isenabled():
        if not needs_threads:
            # NumPy would start threads for large matrices, which slow the import down.
            os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        gc.disable()
        try:
            import pandas  # noqa: F401
        finally:
            gc.freeze()
            gc.enable()


def _dispatch(command: str, options: dict[str, Any]) -> int:
    if command == "run":
        har.run(**options)
    elif command == "download":
        _print(har.download(**options))
    elif command == "extract":
        _extract(options)
    elif command == "mark":
        from har_tidy.checking.marking import write_marks

        write_marks(options.pop("class"), _print, **options)
    elif command == "describe":
        return _describe(options)
    elif command == "plot":
        from har_tidy.plots import save_plots

        save_plots(**options)
    else:
        return _check(options)
    return 0


def _extract(options: dict[str, Any]) -> None:
    """Without a list of recordings, only the proposed list goes to stdout, for `>` to save."""
    from har_tidy.phones.recording_list import MissingListError

    try:
        har.extract_dataset(**options)
    except MissingListError as error:
        if error.to_append:
            _print_as_utf_8(error.to_append.rstrip("\n"))
        raise HarTidyError(error.message) from error


def _describe(options: dict[str, Any]) -> int:
    from har_tidy.checking.describer import WrongTableError, write_description

    try:
        write_description(**options)
    except WrongTableError as error:
        _print(error.report)
        logging.getLogger("har_tidy").error("The table has mistakes, so no code book was written.")
        return 1
    return 0


def _check(options: dict[str, Any]) -> int:
    from har_tidy.checking.several import check_several

    paths = [path for pattern in options["table"] for path in _files_matching(pattern)]
    form = options.get("form", "text")
    text, status = check_several(paths, options.get("source"), options.get("scale"), form)
    if form == "csv":
        _print_as_utf_8(text)
    else:
        _print(text)
    return status


def _files_matching(pattern: str) -> list[str]:
    """On Windows, the shell leaves a pattern such as ``*.txt`` to the program.

    Square brackets are part of a name, as in ``class [2026]``, wherever such a name exists.
    Elsewhere they stand for any one of the characters between them, as in a shell.
    """
    if "*" not in pattern:
        return [pattern]
    literal = os.path.expanduser(pattern).replace("[", "[[]")  # noqa: PTH111 (it keeps "./")
    # The brackets become a pattern again one by one, starting from the file's name.
    for _ in range(literal.count("[[]") + 1):
        if files := glob.glob(literal):  # noqa: PTH207 (it may be absolute)
            return sorted(files)
        literal = "[".join(literal.rsplit("[[]", 1))
    return [pattern]


def _print(result: object) -> None:
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    # The console may lack a letter of some name.
    _print_text(str(result).encode(encoding, "backslashreplace").decode(encoding))


def _print_as_utf_8(text: str) -> None:
    """For text that is read back. A redirected stdout on Windows would lose most alphabets."""
    stream = sys.stdout
    if not isinstance(stream, io.TextIOWrapper) or stream.isatty():
        _print(text)
        return
    encoding, errors = stream.encoding, stream.errors
    stream.reconfigure(encoding="utf-8", errors="surrogateescape")
    try:
        _print_text(text)
    finally:
        stream.reconfigure(encoding=encoding, errors=errors)


def _print_text(text: str) -> None:
    try:
        print(text, flush=True)
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows gives the second
            raise
        # The reader, such as `head`, has had enough. Python would complain again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="har-tidy",
        description="Get and clean the UCI Human Activity Recognition Using Smartphones data set.",
        epilog="Exit status: 0 done, 1 a table has mistakes, 2 bad usage, bad input or no data.",
    )
    parser.add_argument("--version", action="version", version=f"har-tidy {har.__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str) -> argparse.ArgumentParser:
        # An option that is not given is not passed on, so each default lives in one place.
        sub = commands.add_parser(
            name,
            help=_COMMANDS[name],
            description=_COMMANDS[name],
            argument_default=argparse.SUPPRESS,
            allow_abbrev=False,
        )
        sub.add_argument("--quiet", action="store_true", help="show only warnings and errors")
        return sub

    run = command("run")
    run.add_argument("source", nargs="?", default=None, metavar="SOURCE", help=_SOURCE_HELP)
    run.add_argument("--out", metavar="DIR", help="where to write (default: here, or demo/)")
    for option, summary in _CHOICE_HELP.items():
        _add_choice(run, option, help=summary)
    _add_choice(run, "format", action="append", help="repeatable (default: txt and csv)")
    run.add_argument("--windows", action="store_true", help="also write the table before averaging")
    run.add_argument("--demo", action="store_true", help="use synthetic data; needs no network")
    run.add_argument("--offline", action="store_true", help="never download")
    run.add_argument("--force", action="store_true", help=_FORCE_HELP)
    _add_choice(run, "scale", help=_SCALE_HELP)

    command("download")

    extract = command("extract")
    extract.add_argument(
        "recordings",
        metavar="RECORDINGS",
        help="folder or zip of exports, or RawData/; prints a recordings.csv if there is none",
    )
    extract.add_argument(
        "--out",
        metavar="DIR",
        default=None,
        help="where to write the data set (not needed to get the list)",
    )
    extract.add_argument("--force", action="store_true", help="replace a data set that is there")

    check = command("check")
    check.add_argument(
        "table", nargs="+", metavar="TABLE", help="text or Parquet; several, or a folder of them"
    )
    check.add_argument("--source", metavar="SOURCE", help=_SOURCE_HELP)
    _add_choice(check, "scale", help=_SCALE_HELP)
    forms = check.add_mutually_exclusive_group()
    for form, summary in (("json", "every finding, as JSON"), ("csv", "a row for each table")):
        forms.add_argument(
            f"--{form}", action="store_const", dest="form", const=form, help=f"print {summary}"
        )

    mark = command("mark")
    mark.epilog = _PATTERNS_HELP
    mark.formatter_class = argparse.RawDescriptionHelpFormatter  # keeps the lines of the epilog
    mark.add_argument("class", metavar="CLASS", help="folder or zip of what the class handed in")
    mark.add_argument("--source", metavar="SOURCE", help=_SOURCE_HELP)
    mark.add_argument("--out", metavar="DIR", help="where to write (default: marks/)")
    mark.add_argument("--force", action="store_true", help="replace marks that were edited")
    _add_choice(mark, "scale", help=_SCALE_HELP)
    mark.add_argument(
        "--students",
        metavar="PATTERN",
        help="where the names stand within CLASS, as below (default: worked out)",
    )

    describe = command("describe")
    describe.add_argument("table", metavar="TABLE", help="text or Parquet, wide or long")
    describe.add_argument("--source", metavar="SOURCE", help=_SOURCE_HELP)
    describe.add_argument("--out", metavar="DIR", help="where to write CodeBook.md (default: here)")
    describe.add_argument("--force", action="store_true", help=_FORCE_HELP)
    _add_choice(describe, "scale", help=_SCALE_HELP)

    plot = command("plot")
    plot.add_argument("source", nargs="?", default=None, metavar="SOURCE", help=_SOURCE_HELP)
    plot.add_argument("--out", metavar="DIR", help="where to write (default: plots/)")
    _add_choice(plot, "scale", help=_SCALE_HELP)
    return parser


def _add_choice(parser: argparse.ArgumentParser, option: str, **settings: Any) -> None:
    """Add a flag whose message for a wrong value is ours, which suggests the nearest choice."""

    def checked(value: str) -> str:
        try:
            validate(**{option: value})
        except HarTidyError as error:
            raise argparse.ArgumentTypeError(error) from error
        return value

    parser.add_argument(f"--{option}", type=checked, choices=CHOICES[option], **settings)


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        label = f"{record.levelname.lower()}: " if record.levelno > logging.INFO else ""
        return label + record.getMessage()


@contextmanager
def _messages(*, quiet: bool) -> Iterator[logging.Logger]:
    """Send the library's log to standard error for the length of one command."""
    log, handler = logging.getLogger("har_tidy"), logging.StreamHandler()
    handler.setFormatter(_Formatter())
    level = log.level
    log.setLevel(logging.WARNING if quiet else logging.INFO)
    log.addHandler(handler)
    try:
        yield log
    finally:
        log.removeHandler(handler)
        log.setLevel(level)
