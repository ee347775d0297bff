# cython: language_level=3
"""Checks FlatZinc's items, and turns them into variables and ground terms."""

import math

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.gsymex.model.terms import Term, new_term

from gsymex.errors import Place, suggest
from gsymex.formats.flatzinc import sets
from gsymex.formats.flatzinc.builtins import BUILTINS, is_global, loses_powers, with_infinity
from gsymex.formats.flatzinc.inlining import definition_in
from gsymex.formats.flatzinc.syntax import ItemParser
from gsymex.formats.flatzinc.values import Call, Identifier, NamedArray, OpenSet, Output, SetVariable
from gsymex.limits import check_limit, limit, over_limit
from gsymex.model.domain import BOOLEAN, Domain
from gsymex.model.signature import Mismatch
from gsymex.model.written import Statement

# The sorts of values, as bits.
_INTEGER = cython.declare(cython.int, 1)
_VARIABLE = cython.declare(cython.int, 2)
_SET = cython.declare(cython.int, 4)
_SET_VARIABLE = cython.declare(cython.int, 8)
_OPEN_SET = cython.declare(cython.int, 16)
_OTHER = cython.declare(cython.int, 32)
_LINKS = {"reif": "<->", "imp": "->"}


@cython.final
@cython.cclass
class Variable:
    """An integer, a Boolean, or one possible member of a set."""

    name = cython.declare(str, visibility="readonly")
    # None if it lacks a bound.
    domain = cython.declare(object, visibility="readonly")
    is_bool = cython.declare(cython.bint, visibility="readonly")
    is_introduced = cython.declare(cython.bint, visibility="readonly")
    # The one Term that stands for it in all constraints.
    term = cython.declare(object, visibility="readonly")
    # For a possible member: the SetVariable, and the value.
    holder = cython.declare(object, visibility="readonly")
    member = cython.declare(object, visibility="readonly")


@cython.final
@cython.cclass
class _BuiltinVariant:
    """A Builtin under one of its names."""

    build: object
    signature: str
    is_function: cython.bint
    needs: str
    defines_set: cython.bint
    # The connective that reifies it, or None.
    link: object
    # The Boolean functions are half reified without a further argument, and bool_xor also stands alone.
    may_lack_result: cython.bint


@cython.cfunc
def _kind_of(value) -> cython.int:
    kind = type(value)
    if kind is Term:
        return _VARIABLE
    if kind is int:
        return _INTEGER
    return (
        _SET if kind is Domain else _SET_VARIABLE if kind is SetVariable else _OPEN_SET if kind is OpenSet else _OTHER
    )


@cython.cfunc
def _kinds_in(values: list) -> cython.int:
    kinds: cython.int = 0
    for value in values:
        kinds |= _kind_of(value)
    return kinds


@cython.cfunc
def _admitted(letter: cython.Py_UCS4) -> cython.int:
    """By a letter of a signature."""
    if letter in "iIvV":
        return _INTEGER if letter in "iI" else _INTEGER | _VARIABLE
    return _SET if letter in "sS" else _SET | _SET_VARIABLE if letter in "zZ" else _SET | _SET_VARIABLE | _OPEN_SET


@cython.cfunc
def _fits(letter: cython.Py_UCS4, value) -> cython.bint:
    kinds: cython.int = _OTHER
    if letter >= "a":
        kinds = _kind_of(value)
    elif type(value) is list:
        kinds = _kinds_in(value)
    elif type(value) is NamedArray:
        kinds = value.kinds
    return not kinds & ~_admitted(letter)


@cython.final
@cython.cclass
class TermBuilder:
    """Turns a text's items into terms, numbering the variables as they come. building.pyi describes the results."""

    variables = cython.declare(list, visibility="readonly")
    declared = cython.declare(list, visibility="readonly")
    constraints = cython.declare(list, visibility="readonly")
    definitions = cython.declare(dict, visibility="readonly")
    outputs = cython.declare(list, visibility="readonly")
    goal = cython.declare(object, visibility="readonly")
    capped = cython.declare(list, visibility="readonly")
    declarations_end = cython.declare(object, visibility="readonly")
    is_standard = cython.declare(cython.bint, visibility="readonly")
    _name: str
    _text: str
    _parser: object
    _symbols: dict
    # The item that each constraint comes from.
    _starts: list
    _lines: list
    # The form of each name of a constraint that was met.
    _met: dict
    _most_variables: cython.Py_ssize_t

    def __init__(self, name, text):
        self.variables, self.declared, self.constraints, self.outputs, self.capped = [], [], [], [], []
        self._starts, self._lines, self.definitions, self._symbols, self._met = [], [], {}, {}, {}
        self._name, self._text, self._parser = name, text, ItemParser(name, text, self._symbols)
        self._most_variables = limit("variables")
        self.is_standard = True
        self._read()

    @cython.cfunc
    def _read(self) -> cython.void:
        next_item = self._parser.next_item
        while (item := next_item()) is not None:
            kind: str = item.kind
            if self.goal is not None:
                self.is_standard = False
            if kind == "variable" or kind == "parameter":
                self._declare(item)
                continue
            if self.declarations_end is None:
                self.declarations_end = item.start
            if kind == "constraint":
                self._constrain(item)
            elif self.goal is None:
                self.goal = item
            else:
                raise self.error(item.start, "a model needs exactly one solve item", "the file may be cut short")
        check_limit("constraints", len(self.constraints), Place(self._name))
        if self.goal is None:
            raise self.error(len(self._text), "a model needs exactly one solve item", "the file may be cut short")
        self.is_standard = self.is_standard and self._parser.is_standard

    def error(self, offset, message, hint=""):
        return self._parser.error(offset, message, hint)

    @cython.ccall
    def place(self, start: cython.Py_ssize_t, line):
        end: cython.Py_ssize_t = self._text.find("\n", start, start + 100)
        return tuple.__new__(Place, (self._name, line, 1, self._text[start : start + 100 if end < 0 else end]))

    def statements(self):
        found: list = []
        position: cython.Py_ssize_t
        for position in range(len(self.constraints)):
            PyErr_CheckSignals()
            constraint = self.constraints[position]
            if type(constraint) is not int or constraint != 1:
                place = self.place(self._starts[position], self._lines[position])
                found.append(tuple.__new__(Statement, (place, (constraint,), (), "")))
        return found

    def resolve(self, value, item):
        if type(value) is list:
            return [self.resolve(part, item) for part in value]
        if type(value) is Identifier:
            if value.text not in self._symbols:
                raise self.error(value.offset, f"'{value.text}' is not declared", suggest(value.text, self._symbols))
            return self._symbols[value.text]
        if type(value) is Call and value.name == "[]":
            array, *indices = self.resolve(value.args, item)
            if (
                type(array) is NamedArray
                and len(indices) == 1
                and type(indices[0]) is int
                and 0 < indices[0] <= len(array)
            ):
                return array[indices[0] - 1]
        if _kind_of(value) == _OTHER and type(value) is not NamedArray and value != math.inf and value != -math.inf:
            raise self.error(item.start, "only integers, Booleans, sets and arrays are supported")
        return value

    @cython.cfunc
    def _post(self, item, constraint) -> cython.void:
        self.constraints.append(constraint)
        self._starts.append(item.start)
        self._lines.append(item.line)

    @cython.cfunc
    def _variable(self, name: str, domain, is_bool: cython.bint, is_introduced: cython.bint) -> Variable:
        if len(self.variables) >= self._most_variables:
            raise over_limit("variables", Place(self._name))
        new: Variable = Variable.__new__(Variable)
        new.name, new.domain, new.is_bool, new.is_introduced = name, domain, is_bool, is_introduced
        new.term = new_term("var", (), len(self.variables))
        self.variables.append(new)
        return new

    @cython.cfunc
    def _set_variable(self, item):
        if type(item.domain) is not Domain:
            hint = "say what it may hold, as in 'var set of 1..9'"
            raise self.error(item.start, f"the set '{item.name}' has no bounds", hint)
        check_limit("variables", len(self.variables) + item.domain.size, self.place(item.start, item.line))
        holder = SetVariable(item.name, item.domain, item.is_introduced)
        for member in item.domain:
            new: Variable = self._variable(item.name, BOOLEAN, True, item.is_introduced)
            new.holder, new.member = holder, member
            holder.members[member] = new.term
        self.declared.append(holder)
        return holder

    @cython.cfunc
    def _declare(self, item) -> cython.void:
        name: str = item.name
        value, domain, length = item.value, item.domain, item.length
        if name in self._symbols:
            raise self.error(item.start, f"'{name}' is declared twice")
        if value is not None:
            value = value if item.is_resolved else self.resolve(value, item)
            if isinstance(value, list):
                kinds = _kinds_in(value) if type(value) is list else value.kinds
                value = NamedArray(value)
                value.kinds, value.axes, value.derived = kinds, (), {}
        elif item.kind == "parameter" or length is not None:
            raise self.error(item.start, f"'{name}' has no value", "FlatZinc gives every parameter and array one")
        elif item.is_set:
            value = self._set_variable(item)
        else:
            bounded = domain if type(domain) is Domain else None
            new: Variable = self._variable(name, bounded, item.is_bool, item.is_introduced)
            self.declared.append(new)
            value = new.term
        self._symbols[name] = value
        if item.kind == "parameter":
            return
        if item.value is not None or type(domain) is OpenSet:
            self._check_entries(item, value)
        if item.output_array is not None:
            self._output_array(item, [value] if length is None else value)
        elif item.is_output and length is None:
            self.outputs.append((Output(name, None, item.is_bool, item.is_set), [value]))

    @cython.cfunc
    def _check_entries(self, item, value) -> cython.void:
        domain, is_set = item.domain, item.is_set
        entries = [value] if item.length is None else value
        if not _fits("Z" if is_set else "V", entries) or (item.length is not None and len(entries) != item.length):
            raise self.error(item.start, f"the value of '{item.name}' does not fit its type")
        if domain is None:
            return
        for entry in entries:
            if is_set:
                self._post(item, sets.inside(entry, domain))
                continue
            known = self._domain_of(entry)
            if known is not domain and (known is None or type(domain) is OpenSet or known - domain):
                self._post(item, sets.contains(entry, domain))

    @cython.cfunc
    def _domain_of(self, value):
        if type(value) is int:
            return Domain.range(value, value)
        return cython.cast(Variable, self.variables[cython.cast(Term, value).data]).domain

    @cython.cfunc
    def _output_array(self, item, entries) -> cython.void:
        axes = item.output_array[0] if item.output_array else None
        if type(axes) is not list or _kinds_in(axes) != _SET:
            raise self.error(item.start, "output_array needs a list of ranges")
        if math.prod([axis.size for axis in axes]) != len(entries):
            raise self.error(item.start, f"the ranges of output_array do not fit the length of '{item.name}'")
        if type(entries) is NamedArray:
            entries.axes = tuple(axes)
        self.outputs.append((Output(item.name, tuple(axes), item.is_bool, item.is_set), entries))

    @cython.cfunc
    def _meet(self, item) -> _BuiltinVariant:
        name: str = item.name
        base, _, suffix = name.rpartition("_")
        link = _LINKS.get(suffix) if base in BUILTINS else None
        builtin = BUILTINS.get(base if link else name)
        if builtin is None:
            hint = "gsymex has no floats" if "float" in name else ""
            hint = hint or "flatten with 'minizinc -c --solver gsymex', or with '-G std'"
            raise self.error(item.start, f"the constraint '{name}' is not supported", hint)
        self.is_standard = self.is_standard and not is_global(name)
        form: _BuiltinVariant = _BuiltinVariant()
        form.signature, form.build, form.is_function, form.needs, form.defines_set = builtin
        form.link, form.may_lack_result = link, form.is_function and "bool" in name and not form.needs
        self._met[name] = form
        return form

    @cython.cfunc
    def _constrain(self, item) -> cython.void:
        name: str = item.name
        is_resolved: cython.bint = item.is_resolved
        args: list = item.value if is_resolved else self.resolve(item.value, item)
        builtin: _BuiltinVariant = self._met.get(name) or self._meet(item)
        link = builtin.link
        signature: str = builtin.signature
        is_function: cython.bint = builtin.is_function
        if builtin.needs == "axes" and len(args) - (link is not None) == len(signature) - signature.count("s"):
            self._add_axes(item, args, signature.count("s"))
        if builtin.may_lack_result and len(args) + (link is None) == len(signature):
            signature, is_function = signature[:-1], False
        count: cython.Py_ssize_t = len(signature) + (link is not None)
        if not is_resolved and len(args) == count:
            args = with_infinity(name, args)
        fits: cython.bint = len(args) == count and (link is None or _fits("v", args[-1]))
        position: cython.Py_ssize_t
        for position in range(len(signature) if fits else 0):
            fits = fits and _fits(signature[position], args[position])
        if not fits:
            raise self.error(item.start, f"the arguments do not fit '{name}'", "compare with its definition")
        switch = None if link is None else args.pop()
        target = item.defines
        # MiniZinc does not say what its functions of sets define.
        if target is None and link is None and (builtin.defines_set or name == "set_card"):
            target = args[-1] if self._is_introduced(args[-1]) else None
        try:
            constraint = self._build(item, builtin, is_function, args)
        except Mismatch as mismatch:
            raise self.error(item.start, f"'{name}' is malformed: {mismatch}") from None
        if target is not None and type(target) is not Term:
            target = self.resolve(target, item)
        if link is not None:
            constraint = new_term(link, (switch, constraint), None)
        elif type(target) is SetVariable and builtin.defines_set and target is args[-1]:
            for equation in constraint.args:
                self._post_defining(item, equation, equation.args[0] if equation.op == "==" else None)
            return
        self._post_defining(item, constraint, target)

    @cython.cfunc
    def _is_introduced(self, value) -> cython.bint:
        declared = self.variables[value.data] if type(value) is Term else value
        return type(declared) in (Variable, SetVariable) and declared.is_introduced

    @cython.cfunc
    def _post_defining(self, item, constraint, target) -> cython.void:
        if type(target) is Term and (number := cython.cast(Term, target).data) not in self.definitions:
            value = definition_in(constraint, target)
            if value is not None:
                self.definitions[number] = value, len(self.constraints)
        self._post(item, constraint)

    @cython.cfunc
    def _add_axes(self, item, args: list, count: cython.int) -> cython.void:
        """FlatZinc keeps an array's index sets only in its output annotation."""
        array = args[count]
        if type(array) is NamedArray and len(array.axes) == count:
            args[count:count] = array.axes
        elif count == 1:
            args.insert(1, Domain.range(1, len(array) if isinstance(array, list) else 0))
        else:
            hint = "pass them before the array: (i, j, rows, columns, array, result)"
            raise self.error(item.start, "the index sets of this look-up's array are not known", hint)

    @cython.cfunc
    def _build(self, item, builtin: _BuiltinVariant, is_function: cython.bint, args: list):
        needs: str = builtin.needs
        if needs == "last members":
            for holder in args:
                if type(holder) is SetVariable and holder.members and type(holder.last) is int:
                    self._add_last(item, holder)
        if not is_function:
            return builtin.build(*args)
        result = args.pop()
        if needs == "domains":
            args += [self._domain_of(args[1]), self._domain_of(result)]
            if loses_powers(args[2], args[3]):
                self.capped.append(self.variables[result.data].name)
        return new_term("==", (result, builtin.build(*args)), None)

    @cython.cfunc
    def _add_last(self, item, holder) -> cython.void:
        domain = Domain.range(holder.universe.lo - 1, holder.universe.hi)
        new: Variable = self._variable(f"max({holder.name})", domain, False, True)
        self.declared.append(new)
        holder.last = new.term
        self._post_defining(item, Term("==", (new.term, sets.greatest(holder))), new.term)
