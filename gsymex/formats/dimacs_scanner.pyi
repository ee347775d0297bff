from array import array

def scan(
    text: str, start: int, literals: array[int], starts: array[int], comments: list[int], most: int
) -> tuple[int, int]: ...
