"""The package works outside its checkout. Dependencies come from this environment."""

import os
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pandas as pd
import pytest

from tests.helpers import ROOT, dev_tool, files_in


def call(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def install_command():
    """An environment that uv made has no pip."""
    if find_spec("pip"):
        return [sys.executable, "-m", "pip", "install", "--disable-pip-version-check"]
    if not shutil.which("uv"):
        pytest.skip("needs pip or uv")
    return ["uv", "pip", "install", "--no-cache", "--python", sys.executable]


@pytest.fixture
def project(tmp_path):
    dev_tool("hatchling")
    project = tmp_path / "project"
    shutil.copytree(
        ROOT / "har_tidy", project / "har_tidy", ignore=shutil.ignore_patterns("__pycache__")
    )
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, project)
    return project


def test_the_wheel_holds_the_whole_package_and_the_command(project):
    dev_tool("build")
    call(sys.executable, "-m", "build", "--wheel", "--no-isolation", project)
    (wheel,) = (project / "dist").glob("*.whl")
    shutil.unpack_archive(wheel, "wheel", "zip")
    assert files_in("wheel/har_tidy") == files_in(project / "har_tidy")
    (commands,) = Path("wheel").glob("*.dist-info/entry_points.txt")
    assert "har-tidy = har_tidy.cli:main" in commands.read_text()


def test_an_installed_copy_does_the_job(project, tiny, tmp_path):
    """The installer builds that wheel from the repository, and installs it."""
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init"], ["add", "."], [*identity, "commit", "--no-gpg-sign", "-m", "."]):
        call("git", *arguments, cwd=project)
    package, site = f"git+{project.as_uri()}", tmp_path / "site"
    offline = ["--no-index", "--no-deps", "--no-build-isolation"]
    call(*install_command(), *offline, "--target", site, package)

    environment = os.environ | {"PYTHONPATH": f"{site}{os.pathsep}{os.environ['PYTHONPATH']}"}
    used = call(sys.executable, "-c", "import har_tidy; print(har_tidy.__file__)", env=environment)
    assert Path(used.strip()).is_relative_to(site) and (site / "har_tidy/py.typed").exists()
    (script,) = site.glob("*/har-tidy*")
    call(script, "run", tiny.root, env=environment)
    tiny.assert_right(pd.read_csv("data/tidy_averages.csv"))


def test_the_workflow_meets_githubs_schema():
    dev_tool("check_jsonschema")
    schema = ["--builtin-schema", "vendor.github-workflows"]
    workflow = ROOT / ".github/workflows/tests.yml"
    assert "ok" in call(sys.executable, "-m", "check_jsonschema", *schema, workflow)


def test_a_deprecation_fails_in_the_workflow_but_not_for_a_newcomer(monkeypatch):
    shutil.copy(ROOT / "pyproject.toml", ".")
    Path("test_new.py").write_text(
        "import warnings\n"
        "def test():\n"
        "    warnings.warn_explicit('gone soon', DeprecationWarning, 'f', 1, 'har_tidy.loader')\n"
    )
    workflow = (ROOT / ".github/workflows/tests.yml").read_text(encoding="utf-8")
    in_the_workflow = re.search('PYTEST_ADDOPTS: "(.*)"', workflow)[1]
    for options, status in [("", 0), (in_the_workflow, 1)]:
        monkeypatch.setenv("PYTEST_ADDOPTS", options)
        command = [sys.executable, "-m", "pytest", "--numprocesses=0", "test_new.py"]
        assert subprocess.run(command, capture_output=True).returncode == status
