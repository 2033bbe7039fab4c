"""Following a Python function on formulas, to learn the formula that it computes."""

import math
import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import islice
from types import CodeType, FunctionType, MethodType
from typing import Any, TypeAlias

from cara.arithmetic import Interval, Regularity
from cara.errors import CaraError, InvalidInput, WrongType
from cara.formulas import limits
from cara.formulas.branches import Condition
from cara.formulas.complex_parts import complex_use, parts
from cara.formulas.domains import demands, require_defined
from cara.formulas.formula import Formula, subformulas
from cara.formulas.program import Program
from cara.formulas.reading.assembler import Assembler
from cara.formulas.reading.obstacles import caught_by_user, obstacle, wants_vector
from cara.formulas.reading.signatures import GIVE_A_BOX, Call, calls, further_arguments, is_time, named_calls
from cara.formulas.refusals import NoValue, watched_refusals
from cara.listed import has_values, is_unordered, require_order

Traced: TypeAlias = tuple[tuple[Formula, ...], tuple[str, ...]]
"""The formulas that a function computes, and the names of their variables."""

_OF_FORM = (TypeError, AttributeError, IndexError, ValueError)
"""What a function may raise if it is called in the wrong form."""
_TIME = "the time"
_RETURNS = "the function must return a number or a list of numbers, one for each component"
_TYPE_TESTS = frozenset({"isinstance", "isscalar", "type", "hasattr"})
_MOST_HELPERS = 200
_OTHER_BRANCH = (
    "the function tests a type, and has other values on floats than on variables, which are no floats. "
    "Leave out the test, such as isinstance or numpy.isscalar"
)
_COMPLEX_LAMBERT = (
    "the argument of lambertw may be below -1/e, where SciPy's is complex, and its parts cannot be followed. Give "
    "narrower ranges; or leave out .real and abs, and it is taken only where it is real"
)


class _UsesTime(InvalidInput):
    """The result depends on an argument that is no variable."""


def trace_question(
    function: Callable[..., Any],
    variables: int | Sequence[str] | None,
    args: Any = (),
    *,
    complex_variables: bool = False,
    strict: bool = True,
) -> Traced:
    """The formulas that a function computes, and the names of their variables.

    It gets one argument for each variable; or, if it requires just one, a NumPy vector of them all, as from
    `scipy.optimize.fsolve`. In one variable it gets the number, and the vector only if it fails on that. If these do
    not fit, it is called as rhs(t, y) or rhs(y, t).

    Args:
        function: It may be called more than once.
        variables: Their number, or their names; None for one for each argument that it requires.
        args: Its further arguments. As in SciPy, what is no tuple is a single one.
        complex_variables: Whether some variable is complex. Then `.real`, `.imag` and comparisons are refused, and
            i is the variable `IMAGINARY_UNIT`. Otherwise each value must be real.
        strict: Whether to refuse a function that returns a set, or one of two numbers that may as well be rhs(t, y).
            Otherwise it is a warning.

    Raises:
        WrongType: If it does what cannot be followed, or returns what is no number.
        InvalidInput: If its arguments do not fit the variables, or it depends on the time.
    """
    if not callable(function):
        raise WrongType(f"expected a function, not {type(function).__name__}; for text use C1Function.parse")
    if (len(variables) if isinstance(variables, Sequence) else variables or 0) > limits.MOST_VARIABLES:
        raise limits.past_limit("the number of variables", limits.MOST_VARIABLES)
    function = getattr(function, "py_func", function)  # what Numba has compiled
    args = further_arguments(function, args)
    if isinstance(variables, Sequence):
        ways = named_calls(function, variables, len(args))
    else:
        ways = calls(function, variables, len(args))
    tracing, formulas = _first_that_fits([_Tracing(function, way, args, complex_variables) for way in ways])
    call = tracing.call
    if strict:
        require_order(tracing.result, "the values of the function")
    elif is_unordered(tracing.result):
        warnings.warn("the function returns a set, so its components are in any order. Return a list", stacklevel=3)
    if variables is None:
        _require_evident(call, formulas)
    elif not call.time and (time := _idle_time(call, formulas)):
        doubt = (
            f"the function does not use {time}, so it may be a right-hand side whose other argument is the vector of "
            "both variables. If it is, pass lambda y: rhs(0, y), or lambda y: rhs(y, 0)"
        )
        if strict:
            raise InvalidInput(f"{doubt}. If {time} is a variable, give it another name")
        warnings.warn(f"{doubt}. It is read as a function of the numbers {' and '.join(call.variables)}", stacklevel=3)
    return tuple(map(Assembler().checked, formulas)), call.variables


def _first_that_fits(tracings: list["_Tracing"]) -> tuple["_Tracing", list[Formula]]:
    failures = list[tuple[Call, Exception]]()
    for tracing in tracings:
        try:
            with demands() as noted:
                formulas = tracing.formulas()
        except Exception as error:
            if not isinstance(error, _OF_FORM) and obstacle(error) in (None, error):
                raise
            failures.append((tracing.call, error))
        else:
            for demand in noted.waiting:
                require_defined(*demand)
            return tracing, formulas
    _, failure = min(failures, key=lambda pair: _irrelevance(*pair))
    if isinstance(failure, _UsesTime):
        raise InvalidInput(str(failure)) from failure.__cause__
    if (found := obstacle(failure)) is None or found is failure:
        raise failure
    raise found from failure


def _irrelevance(call: Call, error: Exception) -> tuple[bool, ...]:
    """Least for the error that says most. That of a call in the wrong form says little."""
    is_guess = call.time is not None and not is_time(call.time[1])
    return wants_vector(error), is_guess, not isinstance(error, CaraError), isinstance(error, _UsesTime), not call.time


def _idle_time(call: Call, formulas: list[Formula]) -> str | None:
    """Of two numbers that a function takes, one that is named like the time and is not used."""
    if len(call.arguments) != 2:
        return None
    idle = [name for name, own in zip(call.arguments, call.variables, strict=True) if own not in _mentioned(formulas)]
    return next(filter(is_time, idle), None)


def _require_evident(call: Call, formulas: list[Formula]) -> None:
    """Without a box, a function that would run on a vector just as well must not be taken for one of numbers."""
    if len(call.variables) == 1 < len(formulas):
        raise InvalidInput(
            f"the function has one argument and {len(formulas)} values, so it may take a vector. {GIVE_A_BOX}"
        )
    if _idle_time(call, formulas):
        raise InvalidInput(f"the function looks like rhs(t, y), in which y may have any length. {GIVE_A_BOX}")


def _require_real_lambert(formulas: list[Formula], is_split: bool) -> None:
    """Below -1/e SciPy's lambertw is complex, and ours undefined. Its parts and its size would be real again."""
    nodes = subformulas(formulas)
    for node in nodes if is_split or any(node.op == "abs" for node in nodes) else ():
        if node.op == "lambertw":
            require_defined(node, _COMPLEX_LAMBERT)


def _tests_types(function: Callable[..., Any]) -> bool:
    """Only such a function is compared with its values on floats, which may also differ by their rounding."""
    reached: list[Any] = [function]
    for item in islice(reached, _MOST_HELPERS):  # the list grows by what each item may call
        if isinstance(item, partial | MethodType):
            reached.append(item.func if isinstance(item, partial) else item.__func__)
        elif isinstance(item, FunctionType):
            named = [*map(item.__globals__.get, item.__code__.co_names)]
            with suppress(ValueError):  # an empty cell
                named += [cell.cell_contents for cell in item.__closure__ or ()]
            helpers = (x for x in named if isinstance(x, FunctionType) and x.__module__ == item.__module__)
            reached += [item.__code__, *helpers]
        elif isinstance(item, CodeType):
            if not _TYPE_TESTS.isdisjoint(item.co_names):
                return True
            reached += [x for x in item.co_consts if isinstance(x, CodeType)]
        elif isinstance(method := type(item).__call__, FunctionType):
            reached.append(method)
    return False


def _mentioned(formulas: list[Formula]) -> set[str]:
    return {node.parameter for node in subformulas(formulas) if node.op == "var"}


class _Tracing:
    """One way of calling a function, with the `result` of the last call."""

    def __init__(self, function: Callable[..., Any], call: Call, args: tuple[Any, ...], is_complex: bool) -> None:
        self._function = function
        self.call = call
        self.result: Any = None
        self._args = args
        self._is_complex = is_complex

    def formulas(self) -> list[Formula]:
        """What it returns."""
        call = self.call
        with complex_use(variables=self._is_complex) as use:
            try:
                found = self._followed(lambda: use.variables or use.constants)
            except NoValue as error:
                if _TIME in error.variables:
                    raise self._uses_time() from error
                raise
            if _TIME in _mentioned(found):
                raise self._uses_time()
            if call.time and not is_time(call.time[1]) and len(found) != len(call.variables):
                raise self._uses_time()
            if not (use.variables or use.constants) and _tests_types(self._function) and self._differs(found):
                raise WrongType(_OTHER_BRANCH)
            if use.variables or not use.constants:
                return found
            _require_real_lambert(found, use.split)
            split = [parts(formula) for formula in found]
        if any(imag is not None for _, imag in split):
            raise WrongType(
                "the function returns a complex number, but its variables are real. Return [w.real, w.imag]"
            )
        found = [real for real, _ in split]
        if self._differs(found):
            raise WrongType(
                "the function seems to take .real or .imag of a plain array of objects, which NumPy gets wrong. "
                "Take them of each entry, or make the array with numpy.array"
            )
        return found

    def _followed(self, is_complex: Callable[[], bool]) -> list[Formula]:
        """NumPy is left as it is, unless plain arrays stop the function, or might hide an imaginary part."""
        variables = [Formula.variable(name) for name in self.call.variables]
        try:
            result = self._run(variables)
            if not is_complex() or "numpy" not in sys.modules:
                return _components(result)
        except (TypeError, AttributeError, ValueError) as error:
            if "numpy" not in sys.modules or wants_vector(error) or obstacle(error) is None:
                raise
        from cara.formulas.reading.plain_arrays import arrays_of_formulas

        with arrays_of_formulas(self._function):
            result = self._run(variables)
        return _components(result)

    def _run(self, values: Sequence[Formula] | Sequence[float]) -> Any:
        arguments: list[Any] = [_vector(values)] if self.call.as_vector else list(values)
        if self.call.time:
            arguments.insert(self.call.time[0], Formula.variable(_TIME) if isinstance(values[0], Formula) else 0.0)
        with watched_refusals() as refusals:
            self.result = self._function(*arguments, *self._args)
        # A handler such as `except Exception: return 1e6` would make this another function than it is on floats.
        for refusal in filter(caught_by_user, refusals):
            raise refusal
        return self.result

    def _differs(self, formulas: list[Formula]) -> bool:
        return all(self._disagrees(formulas, start) for start in (Fraction(19, 64), Fraction(87, 64)))

    def _disagrees(self, formulas: list[Formula], start: Fraction) -> bool:
        """Whether the function clearly has other values on floats, at one point. This only ever leads to a refusal."""
        point = [start + Fraction(axis, 16) for axis in range(len(self.call.variables))]
        found = Program.of(formulas, self.call.variables).enclose(list(map(Interval, point)), 64)
        if found.regularity is Regularity.SMOOTH:
            # The point need not be one that the function was written for.
            with suppress(Exception), warnings.catch_warnings(action="ignore"):
                values = map(float, _entries(self._run(list(map(float, point)))))
                pairs = zip(values, (value.floats()[0] for value in found.values), strict=True)
                return any(math.isfinite(a - b) and not math.isclose(a, b, rel_tol=1e-3) for a, b in pairs)
        return False

    def _uses_time(self) -> _UsesTime:
        name = self.call.time[1] if self.call.time else _TIME
        if is_time(name):
            return _UsesTime(
                f"the function depends on the time {name}, so it has no fixed zeros. Give {name} a value, as in "
                "lambda y: rhs(0, y), or make it a variable"
            )
        count = len(self.call.variables)
        return _UsesTime(
            f"the function takes 2 arguments{' beside args' * bool(self._args)}, but the box has {count} "
            f"side{'s' * (count != 1)}. It can be read as rhs(t, y) or rhs(y, t) only if it does not use t, and has a "
            "value for each variable. Give the values of parameters in args="
        )


def _vector(values: Sequence[Any]) -> Any:
    from cara.formulas.arrays import vector

    return vector(values)


def _entries(result: Any) -> list[Any]:
    if hasattr(result, "ravel"):
        result = result.ravel().tolist()
    values = list(result) if isinstance(result, Iterable) and not isinstance(result, str) else [result]
    return [value.item() if getattr(value, "size", None) == 1 else value for value in values]


def _components(result: Any) -> list[Formula]:
    if has_values(result):
        raise WrongType(f"{_RETURNS}, not a dict")
    values = _entries(result)
    if any(isinstance(value, Condition) for value in values):
        raise WrongType(f"{_RETURNS}, not a comparison. For lhs == rhs, return lhs - rhs")
    if any(isinstance(value, Iterable) and not isinstance(value, str) for value in values):
        raise WrongType(f"{_RETURNS}, not a list of vectors. Join them with numpy.concatenate; leave out a Jacobian")
    if not values or any(value is None or isinstance(value, bool | str) for value in values):
        raise WrongType(_RETURNS)
    return [Formula.number(value) for value in values]
