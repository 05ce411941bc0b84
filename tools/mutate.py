"""Break the core in thousands of small ways with mutmut, and list the faults that no test finds.

    python tools/mutate.py                # every part
    python tools/mutate.py names writer   # some of them

It needs the `mutation` extra. Each part is copied to build/mutation/ and tried against its own
tests alone, since a fault that survives costs a run of all the tests that reach it.

mutmut changes only the bodies of functions that have no decorator. The tables at the top of a
module are pinned by literals in the tests instead.
"""

import argparse
import configparser
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]

# For each part: its modules in har_tidy/, and its tests in tests/.
PARTS = {
    "names": (
        "catalog/__init__.py catalog/styles.py catalog/glossary.py tables/spellings.py",
        "catalog/test_catalog.py catalog/test_naming.py catalog/test_glossary.py",
    ),
    "codebook": (
        "codebook/*",
        "codebook/test_pinned_books.py codebook/test_published_book.py",
    ),
    "steps": (
        "selector.py renamer.py aggregator.py standard.py tables/door.py tables/long_shape.py "
        "tables/own_columns.py",
        "test_selector.py test_renamer.py test_aggregator.py tables/test_door.py "
        "tables/test_key_columns.py tables/test_other_frames.py catalog/test_naming.py "
        "tables/test_doubts.py tables/test_keys.py tables/test_frame_source.py "
        "tables/test_source.py tables/test_own_columns.py",
    ),
    "loader": ("loader.py", "test_loader.py test_source_choice.py"),
    "keys": (
        "tables/columns.py tables/labels.py",
        "tables/test_column_roles.py tables/test_key_columns.py tables/test_labels.py "
        "tables/test_doubts.py",
    ),
    "headings": (
        "tables/feature_names.py tables/name_claims.py",
        "tables/test_feature_names.py tables/test_plain_meanings.py tables/test_name_claims.py",
    ),
    "scale": (
        "reading/scale.py reading/assumed_scale.py catalog/bounds.py catalog/fingerprints.py",
        "test_scale.py test_assumed_scale.py catalog/test_bounds.py catalog/test_fingerprints.py",
    ),
    "marking": (
        "checking/marking.py checking/students.py checking/class_layout.py checking/platforms.py "
        "checking/class_warnings.py checking/work.py checking/feedback.py "
        "checking/gradebook.py",
        "checking/test_marking.py checking/test_class_layout.py checking/test_feedback.py",
    ),
    "writer": ("writer.py", "test_writer.py tables/test_other_frames.py"),
    "downloader": ("downloader.py", "test_downloader.py test_source_choice.py"),
}

# These wait, or start a process, or spend their time in a library.
SLOW_TESTS = (
    "frictionless or version_1_schemas or all_mirrors_fail or crawling or faulty_mirror "
    "or full_disk or a_kill or a_signal or two_runs or shuffling_the_windows"
)
COPIED = ["conftest.py", "CodeBook.md", "data", "docs"]


def copy_project(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for name in ["har_tidy", "tests", "pyproject.toml", *COPIED]:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name)
        else:
            shutil.copy(ROOT / name, folder)


def configure(folder: Path, modules: list[str], tests: list[str]) -> None:
    selection = [*(f"tests/{name}" for name in tests), "-k", f"not ({SLOW_TESTS})"]
    settings = configparser.ConfigParser()
    settings["mutmut"] = {
        "source_paths": "har_tidy",
        "only_mutate": "\n".join(f"har_tidy/{name}" for name in modules),
        "also_copy": "\n".join(COPIED),
        "pytest_add_cli_args_test_selection": "\n".join(selection),
        # The test that found the last fault is the likeliest to find the next.
        "pytest_add_cli_args": "-n0\n--failed-first\n--assert=plain",
        # An endless loop is ended after 3 times the sum of 10 s and the time of the tests.
        "timeout_constant": "10",
        "timeout_multiplier": "3",
        "use_git_change_detection": "false",
    }
    with (folder / "setup.cfg").open("w", encoding="utf-8") as file:
        settings.write(file)


def main() -> None:
    parser = argparse.ArgumentParser(description="Run mutmut on parts of har_tidy.")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--workers", default="1", help="how many faults to try at once")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(sorted(unknown))}")

    mutmut = [sys.executable, "-m", "mutmut"]
    for part in arguments.parts or PARTS:
        modules, tests = PARTS[part]
        folder = ROOT / "build/mutation" / part
        copy_project(folder)
        configure(folder, modules.split(), tests.split())
        run = [*mutmut, "run", "--max-children", arguments.workers]
        subprocess.run(run, cwd=folder, check=True)
        print(f"Not found by the tests. To see one, run `mutmut show NAME` in {folder}", flush=True)
        subprocess.run([*mutmut, "results"], cwd=folder, check=True)


if __name__ == "__main__":
    main()
