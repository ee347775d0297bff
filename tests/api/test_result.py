import dataclasses

import gsymex


def test_a_result_is_a_dataclass_that_compares_by_value():
    result = gsymex.solve(gsymex.parse("bool x; x;"))
    assert dataclasses.is_dataclass(result)
    assert dataclasses.asdict(result)["solution"] == {"x": 1}
    assert dataclasses.replace(result) == result != dataclasses.replace(result, complete=False)
