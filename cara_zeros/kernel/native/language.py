"""The small dialect of numba that the kernel is written in.

It has doubles, integers, bare pointers, one record (`Workspace`) and two vector types. It has no
allocation and no exceptions, so the machine code needs nothing of numba when it runs.
"""

import inspect
import operator
from collections.abc import Callable
from typing import Any, TypeVar

import numba
from llvmlite import ir
from numba import extending, types
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global

from cara_zeros.kernel.layout import FIELDS, LANES, SLOTS

Function = TypeVar("Function", bound=Callable[..., Any])
Emitter = Callable[..., Any]

MODULES: list[Any] = []  # a numba library for each compiled function
DOUBLE = ir.DoubleType()
WORD = ir.IntType(64)
_TYPES: dict[str, Any] = {
    "int": types.int64,
    "float": types.float64,
    "bool": types.boolean,
    "None": types.none,
}


def _declare(name: str, representation: Any) -> None:
    kind = type(name, (types.Type,), {})
    extending.register_model(kind)(
        lambda manager, instance: extending.models.PrimitiveModel(manager, instance, representation)
    )
    _TYPES[name] = kind(name)


_declare("Span", ir.VectorType(DOUBLE, 2))
_declare("Lanes", ir.VectorType(DOUBLE, LANES))
_declare("Workspace", WORD.as_pointer())
_TYPES.update({f"Array[{item}]": types.CPointer(_TYPES[item]) for item in ("int", "float", "Span")})


def _numba_type(annotation: str) -> Any:
    if annotation.startswith("tuple["):
        return types.Tuple([_TYPES[item] for item in annotation[6:-1].split(", ")])
    return _TYPES[annotation]


def signature_of(function: Callable[..., Any]) -> Any:
    """The numba signature that the annotations of a function spell."""
    annotations = inspect.get_annotations(function)
    result = _numba_type(annotations.pop("return"))
    return result(*map(_numba_type, annotations.values()))


def _define(key: Any, signature: Any, lower: Emitter) -> None:
    def resolve(_self: Any, given: Any, _keywords: Any) -> Any:
        return signature if tuple(map(types.unliteral, given)) == signature.args else None

    infer_global(key, types.Function(type("Instruction", (AbstractTemplate,), {"key": key, "generic": resolve})))
    extending.lower_builtin(key, *signature.args)(lower)


def native(function: Function) -> Function:
    """Compile a function into `MODULES`, for the types in its annotations, with strict IEEE arithmetic."""
    signature = signature_of(function)
    options = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    compiled = numba.njit(signature, **options)(function).overloads[signature.args]
    MODULES.append(compiled.library)
    # Left to itself, numba would copy the function into each caller, and compile it again there.
    _define(function, signature, lambda context, b, _, args: context.call_internal(b, compiled.fndesc, signature, args))
    return function


def instruction(key: Any, *names: str) -> Callable[[Emitter], None]:
    """Give `key`, for these argument types and result type, the meaning of an IR emitter."""
    *arguments, result = map(_numba_type, names)

    def register(emit: Emitter) -> None:
        def lower(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            value = emit(builder, *values)
            return context.get_dummy_value() if result is types.none else value

        _define(key, result(*arguments), lower)

    return register


def primitive(emit: Emitter) -> Callable[[Function], Function]:
    """Make the decorated declaration callable from compiled code, as the IR that `emit` writes."""

    def register(declaration: Function) -> Function:
        instruction(declaration, *inspect.get_annotations(declaration).values())(emit)
        return declaration

    return register


def attributes(owner: str, members: dict[str, str], read: Emitter) -> None:
    """Give a type attributes, of the named types; `read(builder, value, name)` emits the access."""

    def resolve(_self: Any, _owner: Any, name: str) -> Any:
        return _TYPES[members[name]] if name in members else None

    def lower(context: Any, builder: Any, _owner: Any, value: Any, name: str) -> Any:
        return read(builder, value, name, context.get_value_type(_TYPES[members[name]]))

    namespace = {"key": _TYPES[owner], "generic_resolve": resolve}
    extending.infer_getattr(type("Attributes", (AttributeTemplate,), namespace))
    extending.lower_getattr_generic(_TYPES[owner])(lower)


def _field(builder: Any, record: Any, name: str, representation: Any) -> Any:
    slot = builder.gep(record, [WORD(SLOTS[name])])
    return builder.bitcast(slot, representation.as_pointer())


def _read_field(builder: Any, record: Any, name: str, representation: Any) -> Any:
    value = builder.load(_field(builder, record, name, representation))
    if FIELDS[name] != "int":  # the arrays never move
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _write_field(_context: Any, builder: Any, _signature: Any, values: Any, name: str) -> None:
    record, value = values
    builder.store(value, _field(builder, record, name, WORD))


attributes("Workspace", FIELDS, _read_field)
extending.lower_setattr_generic(_TYPES["Workspace"])(_write_field)
for _array in ("Array[int]", "Array[float]", "Array[Span]"):
    instruction(operator.add, _array, "int", _array)(lambda b, array, k: b.gep(array, [k]))


def call_llvm(builder: Any, name: str, *values: Any) -> Any:
    """Emit a call of an LLVM intrinsic whose result has the type of its first argument."""
    result = values[0].type
    suffix = f"v{result.count}f64" if isinstance(result, ir.VectorType) else result.intrinsic_name
    function_type = ir.FunctionType(result, [value.type for value in values])
    function = builder.module.declare_intrinsic(f"llvm.{name}.{suffix}", (), function_type)
    return builder.call(function, values)


def shuffle(builder: Any, first: Any, second: Any, lanes: list[int]) -> Any:
    """Emit the vector of the given lanes, counted through `first` and on through `second`."""
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(lanes)), lanes)
    return builder.shuffle_vector(first, second, mask)


def broadcast(builder: Any, value: Any, count: int) -> Any:
    """Emit the vector that has a double in each of its lanes."""
    vector = builder.insert_element(ir.VectorType(DOUBLE, count)(None), value, WORD(0))
    return shuffle(builder, vector, vector, [0] * count)


def larger(builder: Any, first: Any, second: Any) -> Any:
    """Emit the maximum, lane by lane; it is `second` where either is NaN."""
    return builder.select(builder.fcmp_ordered(">", first, second), first, second)


def smaller(builder: Any, first: Any, second: Any) -> Any:
    """Emit the minimum, lane by lane; it is `second` where either is NaN."""
    return builder.select(builder.fcmp_ordered("<", first, second), first, second)
