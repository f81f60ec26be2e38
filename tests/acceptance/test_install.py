"""The product as a user installs it: from a wheel and from a git URL, away from the checkout."""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import httpx
import pytest

from tests.support import service_processes

ROOT = Path(__file__).parents[2]


def run(*command, cwd=None):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture
def repository(tmp_path, absent):
    """The files that git would keep, as they are now."""
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        absent("a git checkout")
    copy = tmp_path / "repository"
    listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in (name for name in listed.split("\0") if (ROOT / name).is_file()):
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, copy / name)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message", "All"]):
        run(*git, *step, cwd=copy)
    return copy


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_derives_and_serves_its_pages(
    source, repository, tmp_path, sandbox, embedded_broker, monkeypatch
):
    pip, wanted = [sys.executable, "-m", "pip"], f"git+{repository.as_uri()}"
    if source == "wheel":
        run(*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, repository)
        [wanted] = tmp_path.glob("*.whl")
    home = tmp_path / "environment"
    venv.create(home, symlinks=True)
    run(*pip, "--python", home / "bin/python", "install", "--no-deps", wanted)
    shutil.rmtree(repository)
    # The dependencies are borrowed. A folder added this way does not bring in the checkout.
    [packages] = home.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    where = "import trussform_migrations as m, trussform as t; print(m.__file__, t.__file__)"
    assert run(home / "bin/python", "-c", where, cwd=tmp_path).count(str(packages)) == 2

    monkeypatch.setitem(service_processes.PROGRAMS, "trussform", str(home / "bin/trussform"))
    for name in ("service", "workers", "migrations"):
        (tmp_path / name).mkdir()
        sandbox.write(f"{name}/__init__.py", "raise SystemExit('the wrong package')")
    done = sandbox.run("derive", "lattice-girder", "--json")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["results"]["deflection"]["cases"][0]["status"] == "proved"
    url = sandbox.serve(processes=1).notice.url
    for path in ("/", "/formulas/1", "/static/editor.js", "/api/families/warren/figure"):
        assert httpx.get(url + path, trust_env=False, timeout=120).status_code == 200, path
