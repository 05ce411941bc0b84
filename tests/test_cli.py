import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import har_tidy as har
from tests.guard.sitecustomize import ForbiddenConnection
from tests.helpers import ROOT, files_in, finish, start_cli, zipped

INSTALL = "(-m pip install|uv pip install --python .+)"


def python(*arguments):
    return subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True)


def test_the_script_runs_the_demo_and_says_that_it_is_synthetic():
    result = python(ROOT / "run_analysis.py", "--demo")
    assert (result.returncode, result.stdout) == (0, "")
    assert "SYNTHETIC" in result.stderr and "180 rows x 68 columns" in result.stderr
    files = files_in(".")
    assert sorted(files) == [
        *("demo/CodeBook.md", "demo/data/datapackage.json"),
        *("demo/data/tidy_averages.csv", "demo/data/tidy_averages.txt"),
    ]
    assert (
        b"synthetic" in files["demo/CodeBook.md"]
        and b"synthetic" in files["demo/data/datapackage.json"]
    )


def test_the_demo_takes_no_source(tiny, cli):
    assert cli("run", tiny.root, "--demo").status == 2


def test_each_flag_reaches_the_pipeline(tiny, cli):
    flags = "--features mean-freq --names camel --units physical --shape long --split test"
    flags += " --scale normalized"
    result = cli("run", tiny.root, *flags.split(), "--format", "tsv", "--out", "x y", "--quiet")
    assert (result.status, result.out, result.err) == (0, "", "")
    expected = har.averages(
        tiny.root, features="mean-freq", names="camel", units="physical", shape="long", split="test"
    )
    written = pd.read_csv("x y/data/tidy_averages.tsv", sep="\t")
    pd.testing.assert_frame_equal(written, expected.astype({"activity": str}))


@pytest.mark.parametrize(
    ("arguments", "nearest"), [("run --names camle", "camel"), ("chek x", "check")]
)
def test_a_misspelt_choice_gets_the_nearest(arguments, nearest, cli):
    result = cli(*arguments.split())
    assert result.status == 2 and f"Did you mean {nearest!r}?" in result.err


def test_help_imports_nothing_heavy():
    result = python("-X", "importtime", "-m", "har_tidy", "--help")
    assert result.returncode == 0 and "extract" in result.stdout and "har_tidy.cli" in result.stderr
    assert not any(name in result.stderr for name in ("pandas", "numpy", "requests"))


def test_a_run_from_a_zip_needs_no_network_library_no_extra_and_no_lzma(tiny):
    Path("data.zip").write_bytes(zipped(tiny.files()))
    absent = ("requests", "tqdm", "scipy", "matplotlib", "pyarrow", "lzma", "_lzma")
    prelude = f"sys.modules.update(dict.fromkeys({absent}))"
    assert finish(start_cli("run", "data.zip", "--units", "physical", prelude=prelude)).status == 0


def test_without_pandas_the_script_gives_the_install_command():
    result = python("-S", ROOT / "run_analysis.py")  # -S hides every installed package
    assert result.returncode == 2 and "Traceback" not in result.stderr
    assert re.search(rf'{INSTALL} "{re.escape(str(ROOT))}"', result.stderr)


@pytest.mark.parametrize(
    ("module", "arguments", "extra"),
    [
        ("pyarrow", "run --format parquet", "parquet"),
        ("scipy", "extract a --out b", "sensors"),
        ("matplotlib", "plot", "plot"),
    ],
)
def test_a_missing_extra_gives_its_install_command(module, arguments, extra, cli, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    result = cli(*arguments.split())
    assert result.status == 2 and re.search(rf'{INSTALL} "\.\[{extra}\]"', result.err)


def test_the_library_prints_nothing(narrow, capsys):
    har.run(narrow.root)
    assert capsys.readouterr() == ("", "")


def test_the_suite_refuses_other_hosts_here_and_in_child_processes():
    """Only the audit event is raised; no socket is opened."""
    with pytest.raises(ForbiddenConnection):
        sys.audit("socket.getaddrinfo", "mirror.invalid", 443, 0, 0, 0)
    child = python("-c", "import sys; sys.audit('socket.connect', None, ('mirror.invalid', 443))")
    assert "ForbiddenConnection" in child.stderr


def test_the_version_and_the_bare_command(cli):
    assert cli("--version").out == f"har-tidy {har.__version__}\n" == "har-tidy 1.5.1\n"
    bare = cli()
    assert bare.status == 0 and bare.out == cli("--help").out and "extract" in bare.out


@pytest.mark.parametrize("rest", ["", " --out there --quiet"])
def test_the_quote_that_powershell_leaves_on_a_folder_is_dropped(rest, narrow, cli):
    assert cli("run", f'{narrow.root}"{rest}').status == 0
    assert Path("there/CodeBook.md" if rest else "CodeBook.md").exists()


def test_a_reader_that_stops_early_causes_no_traceback(demo):
    har.write(har.averages(demo).round(3).head(90), "t.csv")
    command = [sys.executable, "-m", "har_tidy", "check", "t.csv", "--source", demo, "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert b"Error" not in process.stderr.read() and process.wait() == 1


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        (
            "class [2026]/*.csv",
            ["class [2026]/a [1].csv", "class [2026]/b.csv", "class [2026]/c.csv"],
        ),
        ("*/* [1].csv", ["class 2/a [1].csv", "class [2026]/a [1].csv"]),
        ("class [2026]/[ac]*.csv", ["class [2026]/a [1].csv", "class [2026]/c.csv"]),
        ("class [23]/*.csv", ["class 2/a [1].csv", "class 2/b.csv", "class 2/c.csv"]),
    ],
)
def test_brackets_in_a_pattern_are_part_of_a_name_where_one_has_them(
    pattern, expected, narrow, cli
):
    table = har.averages(narrow.root)
    for folder in ("class [2026]", "class 2"):  # as a pattern, the first name matches the second
        for name in ("a [1].csv", "b.csv", "c.csv"):
            har.write(table, Path(folder, name))
    result = cli("check", pattern, "--source", narrow.root)
    checked = [Path(line.partition(": ")[0]).as_posix() for line in result.out.splitlines()]
    assert (result.status, checked) == (0, expected)
