import os
import shutil
import subprocess
import sys

from support.helpers import ROOT, require


def test_an_install_from_git_works_outside_the_checkout(tmp_path):
    """pip builds a wheel from the clone, so this covers wheels too."""
    require("git")
    source, target = tmp_path / "source", tmp_path / "target"
    ignored = shutil.ignore_patterns(".*", "build", "*.egg-info", "__pycache__", "*.so")
    shutil.copytree(ROOT, source, ignore=ignored)
    for words in ("init -q", "add -A", "-c user.name=test -c user.email=test@example.org commit -qm all"):
        subprocess.run(["git", *words.split()], cwd=source, check=True)
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", target]
    subprocess.run(
        [*pip, f"git+{source.as_uri()}"], check=True, env={**os.environ, "CFLAGS": "-O0", "GSYMEX_CHECKED": ""}
    )
    shutil.rmtree(source)
    script = (
        "import gsymex, gsymex.grammar; print(gsymex.__file__, gsymex.grammar.__file__, "
        "gsymex.solve(gsymex.parse('int3 x; x * x == 25;')).solution['x'])"
    )
    environment = {**os.environ, "PYTHONPATH": str(target)}
    *paths, answer = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment).split()
    assert answer == b"5"
    assert all(path.decode().startswith(str(target)) for path in paths)
    assert (target / "gsymex" / "py.typed").exists()
    assert (target / "bin" / "gsymex").exists()
