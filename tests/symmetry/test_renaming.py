import gsymex
from gsymex import Symmetry
from gsymex.detection.detect import points_of
from gsymex.symmetry.renaming import Move, NoPermutation, on_points, renaming


def renamed(text, name, images):
    points = points_of(gsymex.parse(text))
    found = renaming(points, name, images)
    return found.reason if isinstance(found, NoPermutation) else str(Symmetry(points, found))


def test_a_set_is_renamed_as_an_index_and_as_a_domain():
    text = "set S = 1..3; set T = 1..3; bool a[S], b[T]; int c in S;"
    assert renamed(text, "S", {1: 2, 2: 1}) == "(a[1] a[2])(c=1 c=2)"
    assert renamed(text, "T", {1: 2, 2: 3, 3: 1}) == "(b[1] b[2] b[3])"


def test_merged_and_fixed_variables_go_along():
    tournament = (
        "set V = 1..3; bool e[V, V]; forall (i in V) !e[i, i]; forall (i, j in V where i < j) e[i, j] != e[j, i];"
    )
    assert renamed(tournament, "V", {1: 2, 2: 1}) == "(e[1,2] e[1,2]')(e[1,3] e[2,3])"


def test_the_normal_form_can_stand_in_the_way():
    swap = {1: 2, 2: 1}
    assert renamed("set S = 1..3; bool a[S]; a[1];", "S", swap) == "a[1] is 1 and a[2] is in 0..1, which do not match"
    assert "a[3], which stays" in renamed("set S = 1..3; bool a[S]; a[1] == a[3];", "S", swap)
    assert "cannot be renamed" in renamed("set S = 1..3; int c in S; c != 1;", "S", swap)


def test_a_wide_variable_is_only_shifted_or_reflected():
    points = points_of(gsymex.parse("int x in 1..1000; int y in 11..1010; x + y <= 500;"))
    assert on_points(points, {0: Move(1, shift=10), 1: Move(0, shift=-10)}) == {0: 2, 1: 3, 2: 0, 3: 1}
    assert on_points(points, {0: Move(0, sign=-1, shift=1001)}) == {0: 1, 1: 0}
    assert isinstance(on_points(points, {0: Move(0, {2: 3, 3: 2})}), NoPermutation)
    assert isinstance(on_points(points, {0: Move(0, {1: 1000, 1000: 1})}), NoPermutation)
