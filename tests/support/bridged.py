"""Checks that hold for a model from either library. Solutions are tuples in the order of our variables."""

import gsymex
from gsymex.formats.gs.writer import gs_lines
from support.helpers import listed


def check_meaning(model, expected, width):
    """Our solver lists just these, also from the text that a compiled file carries."""
    ours = listed(model)
    assert [values[:width] for values in ours] == expected
    reread = gsymex.parse("".join(gs_lines(model.written, [])))
    assert all(reread.is_solution(reread.written.solution(values)) for values in ours[:20])
    return ours


def check_classes(group, whole, kept):
    """`whole` has the solutions with any hidden variables, and `kept` those that are left, without."""
    assert len(set(kept)) == len(kept)
    width = len(kept[0]) if kept else 0
    written, remaining, everything = group._points.model.written, set(kept), set(whole)
    assert remaining <= {values[:width] for values in whole}
    unseen = set(whole)
    while unseen:
        members = {tuple(written.values(image)) for image in group.images(written.solution(min(unseen)))}
        assert members <= everything
        assert any(values[:width] in remaining for values in members)
        unseen -= members
