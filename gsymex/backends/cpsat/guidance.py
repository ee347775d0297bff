"""The author's search annotations and warm starts, in CP-SAT's terms."""

from __future__ import annotations

from collections.abc import Iterator

from gsymex.backends.cpsat.proto import field
from gsymex.backends.cpsat.translation import Translation
from gsymex.model.expr import Const, Var

# A choice that CP-SAT lacks gets its nearest, or else the first variable and the least value.
_VARIABLE_CHOICES = {
    "first_fail": "CHOOSE_MIN_DOMAIN_SIZE",
    "most_constrained": "CHOOSE_MIN_DOMAIN_SIZE",
    "dom_w_deg": "CHOOSE_MIN_DOMAIN_SIZE",
    "anti_first_fail": "CHOOSE_MAX_DOMAIN_SIZE",
    "smallest": "CHOOSE_LOWEST_MIN",
    "largest": "CHOOSE_HIGHEST_MAX",
}
_VALUE_CHOICES = {
    "indomain_max": "SELECT_MAX_VALUE",
    "indomain_split": "SELECT_LOWER_HALF",
    "indomain_reverse_split": "SELECT_UPPER_HALF",
    "outdomain_min": "SELECT_MAX_VALUE",
}


def strategies(translation: Translation) -> Iterator[str]:
    for terms, variable_choice, value_choice in translation.model.written.guide.branchings:
        exprs = dict.fromkeys(translation.normaliser.partial(term)[0] for term in terms)
        if forms := [translation.affine(expr) for expr in exprs if not isinstance(expr, Const)]:
            yield (
                f"search_strategy{{{field('exprs', (form for form in forms if form.weights))} "
                f"variable_selection_strategy:{_VARIABLE_CHOICES.get(variable_choice, 'CHOOSE_FIRST')} "
                f"domain_reduction_strategy:{_VALUE_CHOICES.get(value_choice, 'SELECT_MIN_VALUE')}}}"
            )


def warm_start(translation: Translation) -> dict[int, int]:
    """CP-SAT's variables with the values to try first."""
    model = translation.model
    values = [0] * len(model.definitions)
    given = []
    for term, value in model.written.guide.warm_start:
        var = translation.normaliser.partial(term)[0]
        if isinstance(var, Var) and value in var.domain:
            values[var.index] = value
            given.append(var)
    return translation.variables.spelling(given, values)
