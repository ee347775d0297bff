"""Reads a line of a description back into the permutations that it claims. It shares no code with the product.

The arrays have one shape. An assignment is (array, index..., value), with indices and values counted from 1.
"""

import math
import re
from itertools import pairwise, product

ROLES = {"rows": 0, "columns": 1, "indices": 0, "variables": 0, "values": -1}
ROLES |= {f"indices of axis {k + 1}": k for k in range(3)}
ONE_OF = {"row": 0, "column": 1} | {f"index of axis {k + 1}": k for k in range(3)}
NOUN = "|".join(sorted(ROLES, key=len, reverse=True))
NOUNS = rf"(?:{NOUN})(?:(?:, | and )(?:{NOUN}))*"


class Space:
    def __init__(self, arrays, shape, values):
        self.arrays, self.sizes = arrays, [*shape, values]
        self.assignments = list(product(arrays, *(range(1, size + 1) for size in self.sizes)))
        self._number = {assignment: k for k, assignment in enumerate(self.assignments)}
        axes = ", ".join(f"1..{size}" for size in shape)
        self.text = "".join(f"int {name}[{axes}] in 1..{values};" for name in arrays)

    def change(self, arrays, function):
        """`function` maps [index..., value] to the same."""
        images = [(name, *function(list(at))) if name in arrays else (name, *at) for name, *at in self.assignments]
        return [self._number[image] for image in images]

    def renaming(self, arrays, roles, images, only=None):
        roles = [role % len(self.sizes) for role in roles]

        def renamed(at):
            is_chosen = only is None or at[only[0]] == only[1]
            return [images.get(v, v) if k in roles and is_chosen else v for k, v in enumerate(at)]

        return self.change(arrays, renamed)

    def reversal(self, arrays, *roles):
        size = len(self.sizes)
        flipped = [role % size for role in roles]
        return self.change(arrays, lambda at: [self.sizes[k] + 1 - v if k in flipped else v for k, v in enumerate(at)])

    def transposition(self, arrays, one, other):
        def transposed(at):
            at[one], at[other] = at[other], at[one]
            return at

        return self.change(arrays, transposed)

    def exchange(self):
        other = dict(zip(self.arrays, self.arrays[::-1]))
        return [self._number[other[name], *at] for name, *at in self.assignments]

    def swaps(self, arrays, roles, members, only=None):
        return [self.renaming(arrays, roles, {a: b, b: a}, only) for a, b in pairwise(members)]

    def rotation(self, arrays, roles, step=1):
        size = self.sizes[roles[0]]
        return self.renaming(arrays, roles, {v: (v - 1 + step) % size + 1 for v in range(1, size + 1)})


def then(first, *others):
    for other in others:
        first = [other[image] for image in first]
    return first


def roles_in(text):
    return [ROLES[noun] for noun in re.findall(NOUN, text)]


def members_in(text):
    ranges = re.findall(r"(\d+)(?:\.\.(\d+))?", text)
    return [member for lo, hi in ranges for member in range(int(lo), int(hi or lo) + 1)]


def claimed(space, sentence):
    """The generators, and the order if the line tells it. None for a line that does not say which they are."""
    scope, _, claim = sentence.partition(": ")
    arrays = scope.split(", ")
    claim = re.sub(r"axes \d(, \d)? and \d", lambda m: re.sub(r"(\d)", r"indices of axis \1", m[0][5:]), claim)
    if not set(arrays) <= set(space.arrays) or re.search(r" of [xy]\b|within each of those|change of values", claim):
        return None
    for reader in (_renamings, _boards, _singles):
        if found := reader(space, arrays, claim):
            return found
    return None


def _renamings(space, arrays, claim):
    sizes, roles, claim = space.sizes, None, claim.removesuffix(", and so are those within each band")
    if where := re.search(rf", as ({NOUNS}) at once$|, on all axes at once$", claim):
        claim, roles = claim[: where.start()], roles_in(where[1]) if where[1] else list(range(len(sizes) - 1))
    noun = rf"({NOUN}|elements)"

    def roles_of(word, count=None):
        found = roles or [ROLES[word]]
        assert count is None or {sizes[role] for role in found} == {int(count)}
        return found

    if claim == "the 2 arrays are interchangeable":
        return [space.exchange()], 2
    if (m := re.fullmatch(rf"the (\d+) {noun} are interchangeable", claim)) and (
        m[2] != "variables" or len(sizes) == 2
    ):
        return space.swaps(arrays, roles_of(m[2], m[1]), range(1, int(m[1]) + 1)), math.factorial(int(m[1]))
    if m := re.fullmatch(
        r"the (\w+) ([\d.{}, ]+?|\d+ and \d+)( of axis \d)? (are interchangeable|can be exchanged)", claim
    ):
        members = members_in(m[2])
        return space.swaps(arrays, roles_of(m[1] + (m[3] or "")), members), math.factorial(len(members))
    if m := re.fullmatch(rf"the (\d+) bands of (\d+) {noun} \((.*)\) are interchangeable", claim):
        bands = [members_in(band) for band in re.findall(r"\{.*?\}|[\d.]+", m[4])]
        assert [len(band) for band in bands] == [int(m[2])] * int(m[1])
        trades = [space.renaming(arrays, roles_of(m[3]), dict(zip(a + b, b + a))) for a, b in pairwise(bands)]
        return trades + [swap for band in bands for swap in space.swaps(arrays, roles_of(m[3]), band)], None
    ring = rf"the (\d+) {noun} can be rotated(?: by (\d+) places at a time)?( and reflected)?, as a ring .* (\d+)\)"
    if (m := re.fullmatch(ring, claim)) and m[2] != "variables":
        turned = roles_of(m[2], m[1])
        mirrors = [space.reversal(arrays, *turned)] if m[4] else []
        return [space.rotation(arrays, turned, int(m[3] or 1)), *mirrors], int(m[5])
    if m := re.fullmatch(rf"within each (.*), the (?:values ([\d.{{}}, ]+)|(\d+) ({NOUN})) are interchangeable", claim):
        axis, inner = ONE_OF[m[1]], [-1] if m[2] else roles_of(m[4], m[3])
        members = members_in(m[2] or f"1..{m[3]}")
        return [s for k in range(sizes[axis]) for s in space.swaps(arrays, inner, members, (axis, k + 1))], None
    if m := re.fullmatch(r"each (.*) can be reflected, v -> (\d+) - v", claim):
        axis, images = ONE_OF[m[1]], {v: int(m[2]) - v for v in range(1, sizes[-1] + 1)}
        return [space.renaming(arrays, [-1], images, (axis, k + 1)) for k in range(sizes[axis])], None
    if m := re.fullmatch(rf"the ({NOUNS}) can exchange roles, in all (\d+) ways", claim):
        return [space.transposition(arrays, *pair) for pair in pairwise(roles_in(m[1]))], int(m[2])
    if parts := re.fullmatch(rf"the {NOUNS} can be permuted( together)? by \(.*", claim) and re.findall(
        rf"the ({NOUNS})(?: can be permuted)?(?: together)? by ((?:\([\d ]+\))+)", claim
    ):
        steps = []
        for nouns, cycles in parts:
            rings = [members_in(cycle) for cycle in re.findall(r"\(.*?\)", cycles)]
            images = {a: b for ring in rings for a, b in zip(ring, ring[1:] + ring[:1])}
            steps.append(space.renaming(arrays, roles_in(nouns), images))
        return [then(*steps)], None
    return None


def _boards(space, arrays, claim):
    if claim == "the 48 turns and reflections of the cube":
        return [space.reversal(arrays, 0), space.transposition(arrays, 0, 1), space.transposition(arrays, 1, 2)], 48
    one, other = 0, 1
    if plane := re.search(rf"(?<=square|tangle) of ({NOUN}) and ({NOUN})", claim):
        claim, one, other = claim.replace(plane[0], ""), ROLES[plane[1]], ROLES[plane[2]]
    if not re.search("of the (square|rectangle)", claim):
        return None
    assert ("square" in claim) == (space.sizes[one] == space.sizes[other])
    half, mirror = space.reversal(arrays, one, other), space.reversal(arrays, one)
    diagonal = space.transposition(arrays, one, other) if "square" in claim else half
    return {
        "the 8 turns and reflections of the square": ([mirror, diagonal], 8),
        "the 4 turns of the square": ([then(mirror, diagonal)], 4),
        "the half-turn of the square, and the reflections in its 2 diagonals": ([half, diagonal], 4),
        "the half-turn and the 2 reflections of the square": ([half, mirror], 4),
        "a half-turn of the square": ([half], 2),
    }[claim.replace("rectangle", "square")]


def _singles(space, arrays, claim):
    steps = []
    for part in re.split(r", while | and (?=the (?:values are|2 arrays))", claim.replace(" are ", " can be ")):
        part = part.removesuffix(" of the board whose rows can be the indices and whose columns can be the values")
        if re.fullmatch(r"(the matrix|both matrices) can be transposed|it can be replaced by its inverse", part):
            steps.append(space.transposition(arrays, 0, 1))
        elif part in ("a reflection in the other diagonal", "the other diagonal's mirror"):
            steps += [space.transposition(arrays, 0, 1), space.reversal(arrays, 0, 1)]
        elif part == "a half-turn":
            steps.append(space.reversal(arrays, 0, 1))
        elif part == "the 2 arrays trade places":
            steps.append(space.exchange())
        elif m := re.fullmatch(r"the values can be reflected, v -> (\d+) - v", part):
            assert int(m[1]) == space.sizes[-1] + 1
            steps.append(space.reversal(arrays, -1))
        elif m := re.fullmatch(rf"the (list|{NOUNS}) can be reversed", part):
            steps.append(space.reversal(arrays, *(roles_in(m[1]) or [0])))
        elif m := re.fullmatch(rf"the ({NOUN}) and ({NOUN}) can exchange roles", part):
            steps.append(space.transposition(arrays, ROLES[m[1]], ROLES[m[2]]))
        else:
            return None
    return [then(*steps)], None
