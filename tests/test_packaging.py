import os
import shutil
import subprocess
import sys
import sysconfig

from support.helpers import ROOT, require


def clone_with_its_build(source):
    """What git would track, and what `make` has compiled from it, so that the build need not compile it again."""
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "*.egg-info", "__pycache__", "*.so"))
    shutil.copy(ROOT / ".gitignore", source)
    for words in ("init -q", "add -A", "clean -qxdf"):
        subprocess.run(["git", *words.split()], cwd=source, check=True)
    library = source / "build" / f"lib.{sysconfig.get_platform()}-{sys.implementation.cache_tag}"
    copies = {path: source / path.relative_to(ROOT) for path in ROOT.glob("build/c*/**/*.c*")}
    copies |= {path: library / path.relative_to(ROOT) for path in ROOT.glob("gsymex/**/*.so")}
    for path, copy in copies.items():
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, copy)


def test_an_install_works_outside_the_checkout(tmp_path):
    """pip builds a wheel from the clone, so this covers wheels too."""
    require("git")
    source, target = tmp_path / "source", tmp_path / "target"
    clone_with_its_build(source)
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-build-isolation", "--target", target]
    subprocess.run([*pip, source], check=True)
    shutil.rmtree(source)
    script = (
        "import gsymex, gsymex.grammar; print(gsymex.__file__, gsymex.grammar.__file__, "
        "gsymex.solve(gsymex.parse('int3 x; x * x == 25;')).solution['x'])"
    )
    environment = {**os.environ, "PYTHONPATH": str(target)}
    *paths, answer = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment).split()
    assert answer == b"5"
    assert all(path.decode().startswith(str(target)) for path in paths)
    data = [path for ending in ("typed", "css", "js", "mzn") for path in ROOT.glob(f"gsymex/**/*.{ending}")]
    assert data and all((target / path.relative_to(ROOT)).exists() for path in data)
    assert (target / "bin" / "gsymex").exists()
