# Backtracking over the elements of a group, which are built up in the steps of a scan.
#
# An element is a coset, a permutation of the offsets, and one of the items of each axis. The last is kept as an ordered
# partition: `labels` has the item that comes to each place, and only the cells' contents count. While an image ties
# with the assignment, its cells are those that the assignment's own keys cut, so they are found once for all branches,
# and nothing has to be undone.
#
# The identity is tried first. Any other element that ties to the end is an automorphism. As in nauty, it sends the
# search back to the first path, and the orbits along that path multiply up to the stabiliser's order.

cdef enum:
    RUN = 0
    CHOOSE_ITEM = 1
    CHOOSE_OFFSET = 2

cdef enum Outcome:
    GREATER
    SAME
    SMALLER
    GAVE_UP

cdef enum:
    NEVER = 0x7FFFFFFF
    PARTS_OF_CREDIT = 8

cdef struct Step:
    int kind
    # The offset of a run, or what is chosen.
    int subject
    # A run's positions start here and are this many. They go through the items from `first`; -1 for a lone point.
    int position
    int count
    int first
    # In the offset's table: how far apart those items are, and what to add, as labels do not start at 0.
    int stride
    int shift
    # Where the run's other coordinates are in `fixed_items` and `fixed_strides`.
    int fixed_from
    int fixed_to


@cython.final
cdef class ImageSearch(ImageFinder):
    cdef vector[Step] steps
    cdef vector[int] fixed_items, fixed_strides
    # For each position, the number of choices before it.
    cdef vector[int] stages
    # The point at each tuple of each offset, and where each offset's part starts.
    cdef vector[int] table, table_starts
    # The first item of each axis, and at the end the number of items.
    cdef vector[int] axis_starts
    cdef int item_count, offset_count
    # Whether the one axis has signs. Its items' negations then follow it in the tables.
    cdef bint has_signs
    cdef Transversals chain
    # For each coset but the first: its permutation of the points; and that of items and offsets, or nothing.
    cdef vector[vector[int]] cosets, conjugations
    # Whether every key is 0 or 1.
    cdef public bint is_binary
    # A search on a partial assignment may read this many keys, and a part of what is left of the share. That is how
    # many all of them may read for each unit of other work.
    cdef public Long budget
    cdef public double share
    # If set, one is due whenever the frontier has passed a choice. If not, whenever some of the share is left.
    cdef public bint follows_stages

    # The keys of the assignment by position, and those that images take by point.
    cdef vector[int] target, permuted
    cdef int* source
    # For each item: the step that puts a cut between it and the one before.
    cdef vector[int] cut_at
    cdef int frontier
    cdef Long last_work, partial_work, credit

    # The element in the making. There is a permutation of the offsets for each depth, and `mapping` is the present one.
    cdef int coset
    cdef vector[int] labels, mappings
    cdef int* mapping
    # Where the image was found to be smaller.
    cdef int last_step, last_position

    # Those found, one after another, on the items and then the offsets; and their orbits, each under its least member.
    cdef vector[int] automorphisms, parents
    cdef int automorphism_count
    # Stacks: each node's candidates, and the automorphisms that fix all choices down to it.
    cdef vector[int] candidates, live
    cdef vector[Long] sorting
    cdef vector[int] scratch, partners
    # If this is a list, each element that `element` gives at an automorphism is added.
    cdef list found

    def __init__(self, int degree, axis_sizes, bint has_signs, tables, Transversals chain, cosets, conjugations):
        self.lower.resize(degree)
        self.upper.resize(degree)
        self.permuted.resize(degree)
        self.partners.resize(degree, -1)
        self.axis_starts.push_back(0)
        for size in axis_sizes:
            self.axis_starts.push_back(self.axis_starts.back() + size)
        self.item_count, self.offset_count, self.has_signs = self.axis_starts.back(), len(tables), has_signs
        for points in tables:
            self.table_starts.push_back(self.table.size())
            for point in points:
                self.table.push_back(point)
        self.chain, self.cosets, self.conjugations = chain, cosets, conjugations
        self.labels.resize(self.item_count)
        self.parents.resize(self.item_count + self.offset_count)
        self.scratch.resize(self.parents.size() + 1)
        self.sorting.resize(self.item_count)
        chain.make_identity(self.mappings)

    def choose_item(self, int item):
        self.steps.push_back(Step(CHOOSE_ITEM, item, self.positions.size(), 0, 0, 0, 0, 0, 0))

    def choose_offset(self, int offset):
        self.steps.push_back(Step(CHOOSE_OFFSET, offset, self.positions.size(), 0, 0, 0, 0, 0, 0))
        self.mappings.resize(self.mappings.size() + self.offset_count)

    def add_run(self, int offset, fixed, int first, int stride, int shift, points):
        """`fixed` has the other coordinates, each as an item and its stride."""
        cdef int start = self.fixed_items.size(), stage = self.stages.back() if self.stages.size() else 0
        stage += self.steps.size() and self.steps.back().kind != RUN
        for item, item_stride in fixed:
            self.fixed_items.push_back(item)
            self.fixed_strides.push_back(item_stride)
        self.steps.push_back(Step(
            RUN, offset, self.positions.size(), len(points), first, stride, shift, start, self.fixed_items.size()
        ))
        for point in points:
            self.positions.push_back(point)
            self.stages.push_back(stage)
        self.target.resize(self.positions.size())

    cdef bint is_due(self, int checked, int frontier, long long work_outside) noexcept:
        self.credit = <Long>(self.share * work_outside) - self.partial_work
        return self.stages[frontier] != self.stages[checked] if self.follows_stages else self.credit >= 0

    cdef bint find_smaller(self, int frontier) noexcept:
        cdef Long before = self.work
        cdef bint is_full = frontier == <int>self.positions.size()
        self.frontier = frontier
        self.last_work = 0x7FFFFFFFFFFFFFFF if is_full else self.work + self.budget + max(0, self.credit) // PARTS_OF_CREDIT
        cdef Outcome outcome = self.search_cosets()
        if not is_full:
            self.partial_work += self.work - before
        if outcome == SMALLER:
            self.explain()
        return outcome == SMALLER

    cdef Outcome search_cosets(self) noexcept:
        cdef int point, ties = 1
        cdef Outcome outcome
        self.cut_cells()
        self.stabiliser.clear()
        self.automorphisms.clear()
        self.automorphism_count = self.coset = 0
        for point in range(self.parents.size()):
            self.parents[point] = point
        self.source = self.upper.data()
        self.begin()
        outcome = self.descend(0, True, 0)
        self.source = self.permuted.data()
        while outcome < SMALLER and self.coset < <int>self.cosets.size():
            for point in range(self.permuted.size()):
                self.permuted[point] = self.upper[self.cosets[self.coset][point]]
            self.work += self.permuted.size()
            self.begin()
            self.conjugate_automorphisms(self.conjugations[self.coset])
            self.coset += 1
            outcome = self.descend(0, False, 0)
            ties += outcome == SAME
        self.stabiliser.push_back(ties)
        return outcome

    cdef void begin(self) noexcept:
        cdef int item
        for item in range(self.item_count):
            self.labels[item] = item
        self.mapping = self.mappings.data()
        self.candidates.clear()
        self.live.clear()

    cdef void conjugate_automorphisms(self, vector[int]& by) noexcept:
        """Those of the assignment become those of its image under a coset, and are put after them."""
        cdef int number, member, size = by.size()
        self.automorphisms.resize(2 * self.automorphism_count * self.parents.size())
        for member in range(size):
            self.scratch[by[member]] = member
        for number in range(self.automorphism_count if size else 0):
            self.live.push_back((self.automorphism_count + number) * size)
            for member in range(size):
                self.automorphisms[self.live.back() + member] = self.scratch[
                    self.automorphisms[number * size + by[member]]
                ]

    cdef void cut_cells(self) noexcept:
        cdef int number, place, start
        cdef Step* step
        cdef int* keys
        for place in range(self.positions.size()):
            self.target[place] = self.lower[self.positions[place]]
        self.work += self.positions.size()
        self.cut_at.assign(self.item_count + 1, NEVER)
        for start in self.axis_starts:
            self.cut_at[start] = -1
        for number in range(self.steps.size()):
            step = &self.steps[number]
            if step.kind == CHOOSE_ITEM:
                self.cut_at[step.subject + 1] = min(self.cut_at[step.subject + 1], number)
            keys = self.target.data() + step.position
            for place in range(1, step.count):
                if keys[place] != keys[place - 1] and self.cut_at[step.first + place] == NEVER:
                    self.cut_at[step.first + place] = number

    cdef inline int* row_of(self, Step* step) noexcept:
        """Where the image's points for a run are: at each label times the stride."""
        cdef int fixed, start = self.table_starts[self.mapping[step.subject]] + step.shift
        for fixed in range(step.fixed_from, step.fixed_to):
            start += self.labels[self.fixed_items[fixed]] * self.fixed_strides[fixed]
        return self.table.data() + start

    cdef inline int first_difference(self, int number, Step* step) noexcept:
        """Sort each cell by the run's keys. Gives 0 for a tie; else 1 plus the place, negated if the image is less."""
        cdef int* row = self.row_of(step)
        cdef int* source = self.source
        cdef int* target = self.target.data() + step.position
        if step.first < 0:
            self.work += 1
            return (source[row[0]] > target[0]) - (source[row[0]] < target[0])
        cdef int* labels = self.labels.data() + step.first
        cdef int* cut_at = self.cut_at.data() + step.first
        cdef int place, end, key, start = 0, stride = step.stride, count = step.count
        self.work += count
        if self.has_signs and step.position == 0:
            self.choose_signs(row)
        while start < count:
            end = start + 1
            if cut_at[end] >= number:
                while cut_at[end] >= number:
                    end += 1
                self.sort_cell(labels + start, end - start, row, stride)
            for place in range(start, end):
                key = source[row[labels[place] * stride]]
                if key != target[place]:
                    return place + 1 if key > target[place] else -place - 1
            start = end
        return 0

    cdef inline void sort_cell(self, int* labels, int size, int* row, int stride) noexcept:
        cdef int place, label, front = 0
        cdef int* source = self.source
        if self.is_binary:
            for place in range(size):
                label = labels[place]
                labels[place] = labels[front]
                labels[front] = label
                front += 1 - source[row[label * stride]]
            return
        for place in range(size):
            self.sorting[place] = <Long>source[row[labels[place] * stride]] << 32 | labels[place]
        sort(self.sorting.begin(), self.sorting.begin() + size)
        for place in range(size):
            labels[place] = <int>self.sorting[place]

    cdef void choose_signs(self, int* row) noexcept:
        """In the first run an item and its negation have different keys, so the lesser settles each sign."""
        cdef int item, size = self.item_count
        for item in range(size):
            self.labels[item] = item + size * (self.source[row[item + size]] < self.source[row[item]])

    cdef inline int item_at(self, int place) noexcept:
        return self.labels[place] - self.item_count * (self.labels[place] >= self.item_count)

    cdef Outcome descend(self, int number, bint is_first, int live_from) noexcept:
        """Go on from a step. `live` has the automorphisms for this node from `live_from` on."""
        cdef Step* step
        cdef int difference, step_count = self.steps.size()
        while number < step_count:
            step = &self.steps[number]
            if step.kind == RUN:
                difference = self.first_difference(number, step)
                if difference < 0:
                    self.last_step, self.last_position = number, step.position - difference - 1
                    return SMALLER
                if difference > 0:
                    if step.position + difference <= self.frontier or not self.keeps_chosen_items(number):
                        return GREATER
                    break
            elif step.kind == CHOOSE_OFFSET or self.cut_at[step.subject + 1] >= number:
                return self.branch(number, is_first, live_from)
            number += 1
        if not is_first:
            self.note_automorphism()
        elif number == step_count:
            self.note_last_cells()
        return SAME

    cdef bint keeps_chosen_items(self, int end) noexcept:
        """If so, an element that ties up to the frontier counts as an automorphism. That can only lose a success."""
        cdef int number, balance = 0
        for number in range(end):
            if self.steps[number].kind == CHOOSE_ITEM:
                balance += self.labels[self.steps[number].subject] - self.steps[number].subject
        return balance == 0

    cdef Outcome branch(self, int number, bint is_first, int live_from) noexcept:
        cdef Step* step = &self.steps[number]
        cdef int start = self.candidates.size(), live_to = self.live.size(), place, member, orbit_size = 0
        cdef int* mapping = self.mapping
        cdef Outcome outcome
        self.list_candidates(number, step, is_first)
        cdef int end = self.candidates.size()
        for place in range(start, end):
            member = self.candidates[place]
            if self.parents[member] != member if is_first else self.has_lesser_image(member, live_from, live_to):
                continue
            if self.work > self.last_work:
                return GAVE_UP
            if step.kind == CHOOSE_ITEM:
                self.bring_forward(member, step.subject)
            elif not self.map_offset(step, mapping, place - start):
                continue
            self.keep_fixing(member, is_first, live_from, live_to)
            outcome = self.descend(number + 1, is_first and place == start, live_to)
            if outcome >= SMALLER or (outcome == SAME and not is_first):
                return outcome
            self.candidates.resize(end)
            self.mapping = mapping
        if is_first:
            for place in range(start, end):
                orbit_size += self.root(self.candidates[place]) == self.candidates[start]
            self.stabiliser.push_back(orbit_size)
        return SAME if is_first else GREATER

    cdef inline void list_candidates(self, int number, Step* step, bint is_first) noexcept:
        """On the first path the identity's choice comes first, and it is the least."""
        cdef int member, start = self.candidates.size(), place = step.subject
        if step.kind == CHOOSE_OFFSET:
            for member in self.chain.links[step.subject].orbit:
                self.candidates.push_back(self.item_count + self.mapping[member])
            self.work += self.candidates.size() - start
            return
        while True:
            self.candidates.push_back(self.labels[place])
            place += 1
            if self.cut_at[place] < number:
                break
        if is_first:
            sort(self.candidates.begin() + start, self.candidates.end())

    cdef inline void bring_forward(self, int item, int place) noexcept:
        cdef int* labels = self.labels.data()
        cdef int other = place
        while labels[other] != item:
            other += 1
        labels[other], labels[place] = labels[place], item
        self.work += 4

    cdef inline bint map_offset(self, Step* step, int* before, int place) noexcept:
        """Says False if the point that comes next rules the choice out, which spares the product."""
        cdef int offset, size = self.offset_count
        cdef int* element = &self.chain.links[step.subject].elements[<size_t>place * size]
        cdef Step* following = step + 1
        if following.kind == RUN and following.first < 0 and following.position < self.frontier:
            offset = before[element[following.subject]]
            if self.source[self.table[self.table_starts[offset]]] > self.target[following.position]:
                return False
        self.mapping = before + size
        for offset in range(size):
            self.mapping[offset] = before[element[offset]]
        self.work += 4 + size // 4
        return True

    cdef inline bint has_lesser_image(self, int member, int live_from, int live_to) noexcept:
        cdef int place
        for place in range(live_from, live_to):
            if self.automorphisms[self.live[place] + member] < member:
                return True
        return False

    cdef inline void keep_fixing(self, int member, bint is_first, int live_from, int live_to) noexcept:
        """On the first path, all that have been found fix the choices above."""
        cdef int place, start
        self.live.resize(live_to)
        for place in range(0 if is_first else live_from, self.automorphism_count if is_first else live_to):
            start = place * self.parents.size() if is_first else self.live[place]
            if self.automorphisms[start + member] == member:
                self.live.push_back(start)

    cdef inline int root(self, int member) noexcept:
        while self.parents[member] != member:
            self.parents[member] = self.parents[self.parents[member]]
            member = self.parents[member]
        return member

    cdef void note_automorphism(self) noexcept:
        cdef int member, image, one, other, items = self.item_count
        if self.found is not None:
            self.found.append(self.element())
        if self.coset:
            return
        self.automorphism_count += 1
        self.work += self.parents.size()
        for member in range(self.parents.size()):
            image = self.item_at(member) if member < items else items + self.mapping[member - items]
            self.automorphisms.push_back(image)
            if image != member:
                one, other = self.root(member), self.root(image)
                self.parents[max(one, other)] = min(one, other)

    cdef void note_last_cells(self) noexcept:
        """Items that nothing has told apart can be permuted in every way."""
        cdef int item, size = 1
        for item in range(1, self.item_count):
            size = size + 1 if self.cut_at[item] == NEVER else 1
            if size > 1:
                self.stabiliser.push_back(size)

    cdef inline int image_at(self, Step* step, int* row, int place) noexcept:
        cdef int point = row[0] if step.first < 0 else row[self.labels[step.first + place] * step.stride]
        return self.cosets[self.coset - 1][point] if self.coset else point

    cdef void explain(self) noexcept:
        """A point that stays needs no reason, and nor does the second of two that trade places."""
        cdef int number, place, point, image
        cdef Step* step
        cdef int* row
        self.keep_items_in_place()
        self.compared.clear()
        for number in range(self.last_step + 1):
            step = &self.steps[number]
            if step.kind != RUN:
                continue
            row = self.row_of(step)
            for place in range(min(step.count, self.last_position + 1 - step.position)):
                point, image = self.positions[step.position + place], self.image_at(step, row, place)
                if point != image and self.partners[image] != point:
                    self.partners[point] = image
                    self.compared.push_back(point)
                    self.compared.push_back(image)
        for point in self.compared:
            self.partners[point] = -1

    cdef void keep_items_in_place(self) noexcept:
        """As far as the cells allow it, which shortens the reason. The item that made the difference is left alone."""
        cdef Step* step = &self.steps[self.last_step]
        cdef int place, item, decisive = -1 if step.first < 0 else step.first + self.last_position - step.position
        cdef int* cells = self.scratch.data()
        cdef int cell = 0
        for place in range(self.item_count):
            cell += self.cut_at[place] <= self.last_step or place == decisive or place == decisive + 1
            cells[place] = cell
        for place in range(self.item_count):
            item = self.item_at(place)
            while item != place and cells[item] == cells[place]:
                self.labels[place], self.labels[item] = self.labels[item], self.labels[place]
                item = self.item_at(place)

    def element(self):
        """After a success: its coset's number, the labels, and the offsets' images."""
        return self.coset, self.labels, [self.mapping[offset] for offset in range(self.offset_count)]

    def to_least(self, keys):
        """For each point, the point whose key the least image has there. Every point must be a position."""
        cdef vector[int] given = keys, total, before
        cdef int number, place, point
        cdef Step* step
        cdef int* row
        for point in range(given.size()):
            total.push_back(point)
        while True:
            for point in range(given.size()):
                self.lower[point] = self.upper[point] = given[total[point]]
            if not self.find_smaller(self.positions.size()):
                return total
            before = total
            for number in range(self.steps.size()):
                step = &self.steps[number]
                row = self.row_of(step) if step.kind == RUN else NULL
                for place in range(step.count):
                    total[self.positions[step.position + place]] = before[self.image_at(step, row, place)]

    def stabiliser_of_least(self, keys):
        """Of a least image: elements that generate it with the swaps of the items given next; its order's factors."""
        self.lower = self.upper = keys
        found = self.found = []
        is_least = not self.find_smaller(self.positions.size())
        self.found = None
        if not is_least:
            raise ValueError("the keys have a smaller image")
        return found, [item - 1 for item in range(self.item_count) if self.cut_at[item] == NEVER], self.stabiliser
