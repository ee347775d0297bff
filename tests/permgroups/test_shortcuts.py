from gsymex.permgroups import chain
from gsymex.permgroups.chain import StabiliserChain


def test_sifting_through_a_long_cycle_takes_few_multiplications(monkeypatch):
    size = 1000
    rotation, reflection = {k: (k + 1) % size for k in range(size)}, {k: size - 1 - k for k in range(size)}
    group = StabiliserChain([rotation], size, order=size)
    steps, multiply = [], chain.multiply_in_place
    monkeypatch.setattr(chain, "multiply_in_place", lambda *arguments: steps.append(multiply(*arguments)))
    assert {k: (k + 400) % size for k in range(size)} in group and reflection not in group
    assert group.order == size and 0 < len(steps) < 40
