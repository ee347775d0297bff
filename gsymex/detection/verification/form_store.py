# cython: language_level=3, wraparound=False, cdivision=True
# distutils: language = c++
"""Forms in flat storage, and their images under a permutation of the points.

A form is a point, or a label over a set of other forms that each have a weight. Equal forms are stored once. A fact is
a form that holds in every solution, and is part of no other.
"""

import cython
from cython.cimports.libcpp.algorithm import binary_search, sort, unique
from cython.cimports.libcpp.unordered_map import unordered_map
from cython.cimports.libcpp.vector import vector

# A part in the high half, and the number of its weight in the low half. Weight 1 has the number 0.
Link = cython.typedef(cython.longlong)
Code = cython.typedef(cython.ulonglong)

_MISSING = cython.declare(cython.int, -1)
_MULTIPLIER = cython.declare(Code, 0x2545F4914F6CDD1D)
_STEPS_BETWEEN_CHECKS = cython.declare(cython.int, 4096)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _link(form: cython.int, weight: cython.int) -> Link:
    return (cython.cast(Code, form) << 32) + weight


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _form_of(link: Link) -> cython.int:
    return link >> 32


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _weight_of(link: Link) -> cython.int:
    return link & 0x7FFFFFFF


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _mixed(code: Code) -> Code:
    code = (code ^ (code >> 32) ^ 0x5BD1E995) * _MULTIPLIER
    code = (code ^ (code >> 29)) * _MULTIPLIER
    return code ^ (code >> 32)


@cython.final
@cython.cclass
class FormStore:
    """Stores each form and fact once, and finds the facts whose images are missing.

    Hash codes only speed up the search: forms count as equal after all their parts are compared.
    """

    _deadline: object
    _steps: cython.int
    _point_count: cython.int
    # Labels and weights by number, and the reverse. The labels of facts have odd numbers.
    _label_list: list
    _label_numbers: dict
    _weight_list: list
    _weight_numbers: dict
    # For each form: its label, the length of its longest way down to a point, and where its sorted parts start.
    _labels: vector[cython.int]
    _heights: vector[cython.int]
    _starts: vector[cython.int]
    _parts: vector[Link]
    # An open hash table of the forms that are not points: half of the hash code, and the form. 0 is a free slot.
    _slots: vector[Link]
    # The sorted parts of the form that is being looked up.
    _wanted: vector[Link]
    # For each form, those that it is a part of, with its weight there.
    _use_starts: vector[cython.int]
    _uses: vector[Link]
    # While a permutation is applied: each form's image, the forms that have another than themselves or may get one,
    # whether a form is among those, and by height the ones that still wait for theirs.
    _images: vector[cython.int]
    _disturbed: vector[cython.int]
    _is_disturbed: vector[cython.char]
    _waiting: vector[vector[cython.int]]
    # While a form is renamed: the new name of each of its forms, and how many more links may be followed.
    _names: unordered_map[cython.int, cython.int]
    _links_left: cython.Py_ssize_t

    def __init__(self, point_count: cython.int, deadline: object) -> None:
        self._deadline, self._point_count = deadline, point_count
        self._label_list, self._label_numbers = [None], {}
        self._weight_list, self._weight_numbers = [1], {1: 0}
        self._labels.resize(point_count)
        self._heights.resize(point_count)
        self._starts.resize(point_count + 1)
        self._slots.resize(1024)

    def mark(self, point: cython.int, label: object) -> None:
        """A point can only go to one with an equal mark, or with none if it has none."""
        self._labels[point] = self._label_number(label, False)

    def form(self, label: object, parts: object) -> int:
        """The parts are a dictionary of their weights, or else a set: each has weight 1, however often it is given."""
        self._want(parts)
        return self._stored(self._label_number(label, False))

    def fact(self, label: object, parts: object) -> None:
        self._want(parts)
        self._stored(self._label_number(label, True))

    def forms_of_pairs(self, label: object, points: list, shift: cython.int) -> list:
        """A form over each two of the points, shifted. A point that is paired with -1 stands for itself."""
        number: cython.int = self._label_number(label, False)
        at: cython.Py_ssize_t
        forms = []
        for at in range(1, len(points), 2):
            first: cython.int = points[at - 1]
            second: cython.int = points[at]
            if second < 0:
                forms.append(first + shift)
            else:
                self._wanted.clear()
                self._wanted.push_back(_link(min(first, second) + shift, 0))
                self._wanted.push_back(_link(max(first, second) + shift, 0))
                forms.append(self._stored(number))
        return forms

    def restate(self, form: cython.int) -> bool:
        """A fact with the form's label and parts, if all have weight 1."""
        at: cython.int
        self._wanted.clear()
        for at in range(self._starts[form], self._starts[form + 1]):
            if _weight_of(self._parts[at]):
                return False
            self._wanted.push_back(self._parts[at])
        self._stored(self._labels[form] | 1)
        return True

    def renamed(self, form: cython.int, moves: list, most_links: cython.Py_ssize_t) -> int:
        """The form with each first range of points replaced by the second. -1 if it has other points, or more links."""
        offset: cython.int
        self._names.clear()
        self._links_left = most_links
        for source, target in moves:
            start: cython.int = source.start
            target_start: cython.int = target.start
            for offset in range(len(source)):
                self._names[start + offset] = target_start + offset
        return self._renamed(form)

    @cython.cfunc
    @cython.exceptval(-2)
    def _renamed(self, form: cython.int) -> cython.int:
        at: cython.int
        if self._names.count(form):
            return self._names[form]
        self._links_left -= self._starts[form + 1] - self._starts[form]
        if form < self._point_count or self._links_left < 0:
            return _MISSING
        for at in range(self._starts[form], self._starts[form + 1]):
            if self._renamed(_form_of(self._parts[at])) == _MISSING:
                return _MISSING
        self._wanted.clear()
        for at in range(self._starts[form], self._starts[form + 1]):
            self._wanted.push_back(_link(self._names[_form_of(self._parts[at])], _weight_of(self._parts[at])))
        sort(self._wanted.begin(), self._wanted.end())
        name: cython.int = self._stored(self._labels[form])
        self._names[form] = name
        return name

    def facts_on_cells(self, label: object, firsts: list, cells: list) -> None:
        """A fact for each cell, on the points that lie as far beyond the first points as the cell says."""
        number: cython.int = self._label_number(label, True)
        axis: cython.Py_ssize_t
        cell: tuple
        for cell in cells:
            self._wanted.clear()
            for axis in range(len(firsts)):
                self._wanted.push_back(
                    _link(cython.cast(cython.int, firsts[axis]) + cython.cast(cython.int, cell[axis]), 0)
                )
            self._tidy()
            self._stored(number)

    def facts_on_clauses(self, label: object, clauses: object, firsts: object, is_moved: object) -> None:
        """A fact for each clause with a moved variable, unless it has two literals. `firsts` are the false points."""
        number: cython.int = self._label_number(label, True)
        literals: cython.const[cython.int][::1] = clauses.literals
        starts: cython.const[cython.int][::1] = clauses.starts
        first_points: cython.const[cython.int][::1] = firsts
        moved: cython.const[cython.uchar][::1] = is_moved
        clause: cython.Py_ssize_t
        at: cython.int
        for clause in range(starts.shape[0] - 1):
            if starts[clause + 1] - starts[clause] == 2:
                continue
            for at in range(starts[clause], starts[clause + 1]):
                if moved[abs(literals[at]) - 1]:
                    break
            else:
                continue
            self._wanted.clear()
            for at in range(starts[clause], starts[clause + 1]):
                self._wanted.push_back(_link(first_points[abs(literals[at]) - 1] + (literals[at] > 0), 0))
            self._tidy()
            self._stored(number)

    def label(self, form: cython.int) -> object:
        return self._label_list[self._labels[form] // 2]

    def parts(self, form: cython.int) -> dict:
        at: cython.int
        weights = {}
        for at in range(self._starts[form], self._starts[form + 1]):
            weights[_form_of(self._parts[at])] = self._weight_list[_weight_of(self._parts[at])]
        return weights

    def facts_about(self, form: cython.int) -> list:
        at: cython.int
        self._index_uses()
        facts = []
        for at in range(self._use_starts[form], self._use_starts[form + 1]):
            if self._labels[_form_of(self._uses[at])] % 2:
                facts.append(_form_of(self._uses[at]))
        return facts

    def unmatched(self, permutation: dict) -> list | None:
        """The facts whose images are not among the facts, each as its label and the images of its parts.

        None if this is no permutation that keeps the marks, or if a part of a fact has an image that is not stored.
        """
        form: cython.int
        self._index_uses()
        try:
            return self._unmatched_facts() if self._move_points(permutation) else None
        finally:
            for form in self._disturbed:
                self._images[form], self._is_disturbed[form] = form, False
                self._waiting[self._heights[form]].clear()
            self._disturbed.clear()

    @cython.cfunc
    def _move_points(self, permutation: dict) -> cython.bint:
        point: cython.int
        image: cython.int
        targets = cython.declare(vector[cython.int])
        for point, image in permutation.items():
            if not (0 <= point < self._point_count and 0 <= image < self._point_count):
                return False
            if self._labels[point] != self._labels[image]:
                return False
            self._disturbed.push_back(point)
            self._images[point], self._is_disturbed[point] = image, True
            targets.push_back(image)
        # Each moved point must be the image of just one.
        for image in targets:
            if not self._is_disturbed[image]:
                return False
            self._is_disturbed[image] = False
        for point in targets:
            self._disturb_users(point)
        return True

    @cython.cfunc
    def _unmatched_facts(self) -> object:
        height: cython.size_t
        position: cython.size_t
        at: cython.int
        unmatched = []
        for height in range(1, self._waiting.size()):
            for position in range(self._waiting[height].size()):
                form: cython.int = self._waiting[height][position]
                self._step()
                self._images[form] = self._image(form)
                if self._labels[form] % 2 == 0:
                    self._disturb_users(form)
                elif self._images[form] == _MISSING:
                    images = []
                    for at in range(self._starts[form], self._starts[form + 1]):
                        images.append(self._images[_form_of(self._parts[at])])
                    if _MISSING in images:
                        return None
                    unmatched.append((self.label(form), images))
        return unmatched

    @cython.cfunc
    def _disturb_users(self, part: cython.int) -> cython.void:
        """A form stays as it is, however long, if each of its parts goes to one that it has with the same weight."""
        at: cython.int
        image: cython.int = self._images[part]
        for at in range(self._use_starts[part], self._use_starts[part + 1] if image != part else 0):
            user: cython.int = _form_of(self._uses[at])
            if not self._is_disturbed[user] and not binary_search(
                self._parts.begin() + self._starts[user],
                self._parts.begin() + self._starts[user + 1],
                _link(image, _weight_of(self._uses[at])),
            ):
                self._is_disturbed[user] = True
                self._disturbed.push_back(user)
                self._waiting[self._heights[user]].push_back(user)

    @cython.cfunc
    def _image(self, form: cython.int) -> cython.int:
        at: cython.int
        self._wanted.clear()
        for at in range(self._starts[form], self._starts[form + 1]):
            image: cython.int = self._images[_form_of(self._parts[at])]
            if image == _MISSING:
                return _MISSING
            self._wanted.push_back(_link(image, _weight_of(self._parts[at])))
        sort(self._wanted.begin(), self._wanted.end())
        found: Link = self._slots[self._slot(self._labels[form], self._code(self._labels[form]))]
        return _weight_of(found) - 1 if found else _MISSING

    @cython.cfunc
    def _index_uses(self) -> cython.void:
        count: cython.int = self._labels.size()
        form: cython.int
        at: cython.int
        link: Link
        if self._images.size() == count:
            return
        self._use_starts.assign(count + 2, 0)
        self._uses.resize(self._parts.size())
        self._images.resize(count)
        self._is_disturbed.resize(count)
        for link in self._parts:
            self._use_starts[_form_of(link) + 2] += 1
        for form in range(count):
            self._use_starts[form + 2] += self._use_starts[form + 1]
        for form in range(count):
            self._images[form] = form
            if self._heights[form] >= self._waiting.size():
                self._waiting.resize(self._heights[form] + 1)
            for at in range(self._starts[form], self._starts[form + 1]):
                part: cython.int = _form_of(self._parts[at])
                self._uses[self._use_starts[part + 1]] = _link(form, _weight_of(self._parts[at]))
                self._use_starts[part + 1] += 1

    @cython.cfunc
    def _label_number(self, label: object, is_fact: cython.bint) -> cython.int:
        number = self._label_numbers.get(label)
        if number is None:
            number = self._label_numbers[label] = len(self._label_list)
            self._label_list.append(label)
        return 2 * cython.cast(cython.int, number) + is_fact

    @cython.cfunc
    def _want(self, parts: object) -> cython.void:
        part: cython.int
        if not isinstance(parts, dict):
            # Drawing the parts may store other forms, so that comes first.
            members: list = list(parts)
            self._wanted.clear()
            for part in members:
                self._wanted.push_back(_link(part, 0))
        else:
            self._wanted.clear()
            for part, weight in parts.items():
                number = self._weight_numbers.get(weight)
                if number is None:
                    number = self._weight_numbers[weight] = len(self._weight_list)
                    self._weight_list.append(weight)
                self._wanted.push_back(_link(part, number))
        self._tidy()

    @cython.cfunc
    def _tidy(self) -> cython.void:
        sort(self._wanted.begin(), self._wanted.end())
        self._wanted.erase(unique(self._wanted.begin(), self._wanted.end()), self._wanted.end())

    @cython.cfunc
    def _step(self) -> cython.void:
        self._steps += 1
        if self._steps >= _STEPS_BETWEEN_CHECKS:
            self._steps = 0
            self._deadline.check()

    @cython.cfunc
    @cython.exceptval(check=False)
    def _code(self, label: cython.int) -> cython.int:
        link: Link
        code: Code = label
        for link in self._wanted:
            code = _mixed(code) + link
        return _mixed(code) & 0x7FFFFFFF

    @cython.cfunc
    @cython.exceptval(check=False)
    def _slot(self, label: cython.int, code: cython.int) -> cython.size_t:
        """Where the wanted form is, or would go."""
        at: cython.int
        mask: cython.size_t = self._slots.size() - 1
        slot: cython.size_t = code & mask
        while self._slots[slot]:
            form: cython.int = _weight_of(self._slots[slot]) - 1
            if (
                _form_of(self._slots[slot]) == code
                and self._labels[form] == label
                and self._starts[form + 1] - self._starts[form] == self._wanted.size()
            ):
                for at in range(self._wanted.size()):
                    if self._parts[self._starts[form] + at] != self._wanted[at]:
                        break
                else:
                    return slot
            slot = (slot + 1) & mask
        return slot

    @cython.cfunc
    def _stored(self, label: cython.int) -> cython.int:
        link: Link
        self._step()
        code: cython.int = self._code(label)
        slot: cython.size_t = self._slot(label, code)
        if self._slots[slot]:
            return _weight_of(self._slots[slot]) - 1
        form: cython.int = self._labels.size()
        height: cython.int = 0
        for link in self._wanted:
            self._parts.push_back(link)
            height = max(height, self._heights[_form_of(link)] + 1)
        self._labels.push_back(label)
        self._heights.push_back(height)
        self._starts.push_back(self._parts.size())
        self._slots[slot] = _link(code, form + 1)
        if 2 * (form - self._point_count) > self._slots.size():
            self._grow()
        return form

    @cython.cfunc
    def _grow(self) -> cython.void:
        entry: Link
        old = cython.declare(vector[Link])
        old.swap(self._slots)
        self._slots.resize(4 * old.size())
        mask: cython.size_t = self._slots.size() - 1
        for entry in old:
            slot: cython.size_t = _form_of(entry) & mask
            while entry and self._slots[slot]:
                slot = (slot + 1) & mask
            if entry:
                self._slots[slot] = entry
