"""From a MiniZinc model to breaking constraints in its own language."""

from __future__ import annotations

from collections.abc import Iterator

from gsymex.backends.compiled import Compiled
from gsymex.backends.options import Options
from gsymex.breaking.plan_for_minizinc import constraints_by_feature
from gsymex.errors import InputError
from gsymex.explain.description import with_headings
from gsymex.minizinc.breaking_file.writer import BreakingFile
from gsymex.minizinc.reading.flatten import Origin
from gsymex.model.model import Model
from gsymex.notes import Notes
from gsymex.numerals import counted
from gsymex.semantic.find_group import find_group


class CompiledForMiniZinc(Compiled):
    """Only the breaking constraints: the user's model and data go with them."""

    def __init__(self, model: Model, options: Options) -> None:
        if not isinstance(model.written.origin, Origin):
            raise InputError("MiniZinc is written only for a .mzn model", hint="compile to fzn for a MiniZinc solver")
        if (method := options.breaking.method) not in ("auto", "none"):
            raise InputError(f"MiniZinc is written by the breaking method auto, not '{method}'")
        notes, file = Notes(), BreakingFile(model.written)
        sections = []
        if method == "auto":
            group = options.group or find_group(model, options.detection, notes)
            sections = list(with_headings(constraints_by_feature(group, file.named, options.breaking)))
            notes.inform(f"breaking {counted(len(sections), 'feature')} of the model's symmetry")
        for warning in file.warnings() if sections else ():
            notes.warn(warning)
        self._text = list(file.lines(sections))
        super().__init__(model, [], "mzn", options.encodings, notes)

    def _pieces(self) -> Iterator[str]:
        return iter(self._text)
