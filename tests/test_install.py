"""The package works outside its checkout. Dependencies come from this environment."""

import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pandas as pd
import pytest

from tests.helpers import ROOT, dev_tool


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


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy_does_the_job(route, tiny, tmp_path):
    dev_tool("build")
    dev_tool("hatchling")
    project, site = tmp_path / "project", tmp_path / "site"
    shutil.copytree(ROOT / "har_tidy", project / "har_tidy")
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, project)
    if route == "wheel":
        call(sys.executable, "-m", "build", "--wheel", "--no-isolation", project)
        (package,) = (project / "dist").glob("*.whl")
    else:
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for arguments in (
            ["init"],
            ["add", "."],
            [*identity, "commit", "--no-gpg-sign", "-m", "."],
        ):
            call("git", *arguments, cwd=project)
        package = f"git+{project.as_uri()}"
    offline = ["--no-index", "--no-deps", "--no-build-isolation"]
    call(*install_command(), *offline, "--target", site, package)

    environment = os.environ | {"PYTHONPATH": f"{site}{os.pathsep}{os.environ['PYTHONPATH']}"}
    used = call(sys.executable, "-c", "import har_tidy; print(har_tidy.__file__)", env=environment)
    assert Path(used.strip()).is_relative_to(site) and (site / "har_tidy/py.typed").exists()
    (script,) = site.glob("*/har-tidy*")
    call(script, "run", tiny.root, env=environment)
    tiny.assert_right(pd.read_csv("data/tidy_averages.csv"))
    call(script, "run", tiny.root, "--units", "physical", env=environment)


def test_the_workflow_meets_githubs_schema():
    dev_tool("check_jsonschema")
    schema = ["--builtin-schema", "vendor.github-workflows"]
    workflow = ROOT / ".github/workflows/tests.yml"
    assert "ok" in call(sys.executable, "-m", "check_jsonschema", *schema, workflow)
