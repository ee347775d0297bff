"""The same model with scalar names, in a random order."""

from random import Random

from gsymex import Model
from gsymex.formats.gs.writer import spell


def shuffled(model: Model, rng: Random) -> tuple[str, list[str]]:
    """The text, and each variable's new name. The objective is left out."""
    written = model.written
    numbers = rng.sample(range(len(written.names)), len(written.names))
    names = [f"s{number}" for number in numbers]
    declarations = [
        f"int {name} in {{{', '.join(map(str, domain))}}};"
        for _, name, domain in sorted(zip(numbers, names, written.domains))
    ]
    constraints = [spell(term, names) + ";" for statement in written.statements for term in statement.constraints]
    rng.shuffle(constraints)
    return "\n".join([*declarations, *constraints]), names
