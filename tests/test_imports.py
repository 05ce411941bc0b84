"""Imports point one way, from the command line down to the errors."""

import ast
import graphlib
import subprocess
import sys
from collections import Counter

import pytest

from tests.helpers import ROOT

PACKAGE = ROOT / "har_tidy"
# A module may import from the lines below its own, and from its own folder.
LAYERS = [
    ["__init__", "__main__"],
    ["cli"],
    ["plots", "checking", "phones"],
    ["pipeline"],
    ["demo", "inertial"],
    ["sensors"],
    ["tables"],
    ["loader", "renamer", "aggregator", "writer", "units"],
    ["downloader", "selector"],
    ["codebook", "fetching"],
    ["finding"],
    ["reading"],
    ["standard"],
    ["options"],
    ["catalog"],
    ["support"],
    ["errors"],
]
WINGS = ("tables", "checking", "sensors", "phones")
# These hold nothing but the public names that were defined in them in a release.
FORMER_HOMES = ["sensors/phone_recording.py", "sensors/recordings.py", "sensors/units.py"]
# Any module may turn to tables/ for input that is not standard. These may look further upwards.
MAY_IMPORT = {
    **dict.fromkeys(FORMER_HOMES, "phones"),
    "finding/diagnosis.py": "phones",  # to tell a user that a source is a phone's export
    "standard.py": "renamer",  # for the descriptive names
}
DEPTH = {part: depth for depth, parts in enumerate(LAYERS) for part in parts}


# The one circle. The door must know the descriptive names, whose rule is in renamer.py, and that
# step goes through the door. These imports close it.
ROUND_THE_DOOR = {
    ("standard", "renamer"),
    ("standard", "tables.door"),
    ("standard", "tables.long_shape"),
    ("tables.spellings", "renamer"),
}


def imported_names(source):
    """What some code imports from har_tidy, anywhere in it, without the package's own name."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            names += [f"{node.module}.{alias.name}" for alias in node.names]
    return {name.removeprefix("har_tidy.") for name in names if name.startswith("har_tidy.")}


def imported_parts(source):
    return {name.split(".")[0] for name in imported_names(source)}


def imports_by_module():
    sources = {}
    for file in PACKAGE.rglob("*.py"):
        parts = file.relative_to(PACKAGE).with_suffix("").parts
        sources[".".join(parts).removesuffix(".__init__")] = file.read_text(encoding="utf-8")
    return {
        module: {n if n in sources else n.rpartition(".")[0] for n in imported_names(source)}
        for module, source in sources.items()
    }


def upward_imports(part, source):
    return {other for other in imported_parts(source) - {part} if DEPTH[other] <= DEPTH[part]}


@pytest.mark.parametrize("part", DEPTH)
def test_a_part_imports_only_what_lies_below_it(part):
    files = [*PACKAGE.glob(f"{part}.py"), *PACKAGE.glob(f"{part}/**/*.py")]
    assert files
    for file in files:
        allowed = {"tables", MAY_IMPORT.get(file.relative_to(PACKAGE).as_posix())}
        assert upward_imports(part, file.read_text(encoding="utf-8")) <= allowed, file


def test_no_modules_import_one_another_in_a_circle_but_those_round_the_door():
    imports = imports_by_module()
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(imports).prepare()
    for module, imported in ROUND_THE_DOOR:
        imports[module].remove(imported)
    graphlib.TopologicalSorter(imports).prepare()


def test_every_part_has_a_layer():
    files = PACKAGE.rglob("*.py")
    assert {file.relative_to(PACKAGE).parts[0].removesuffix(".py") for file in files} == set(DEPTH)


def test_an_upward_import_is_seen_even_inside_a_function():
    source = "def late():\n    from har_tidy import loader\n    import har_tidy.errors"
    assert upward_imports("catalog", source) == {"loader"}


def test_a_default_run_imports_no_wing(tiny):
    code = "import sys, har_tidy; har_tidy.run(sys.argv[1], out=sys.argv[2]); print(*sys.modules)"
    command = [sys.executable, "-c", code, tiny.root, tiny.root.parent / "out"]
    modules = subprocess.run(command, cwd=ROOT, capture_output=True, check=True, text=True).stdout
    parts = {name.split(".")[1] for name in modules.split() if name.startswith("har_tidy.")}
    assert "writer" in parts and not parts.intersection(WINGS)


def test_no_two_modules_share_a_name_and_the_top_level_stays_short():
    files = [file for file in PACKAGE.rglob("*.py") if file.name != "__init__.py"]
    names = Counter(f.name for f in files if f.relative_to(PACKAGE).as_posix() not in FORMER_HOMES)
    assert [name for name, count in names.items() if count > 1] == []
    assert len(list(PACKAGE.glob("*.py"))) <= 17
