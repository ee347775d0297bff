import runpy

from support.helpers import EXAMPLES, require


def test_the_cpsat_example(capsys):
    runpy.run_path(str(EXAMPLES / "cpsat_bins.py"))
    printed = capsys.readouterr().out
    assert "interchangeable" in printed
    assert "OPTIMAL with 5 bins" in printed


def test_the_cpmpy_example(capsys):
    require(module="cpmpy")
    runpy.run_path(str(EXAMPLES / "cpmpy_latin.py"))
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == "576 squares in 2 classes"
    assert 2 <= int(lines[-1].split()[0]) <= 4
