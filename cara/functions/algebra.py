"""The recipes of sums, products and compositions. None reads a name until it is worked out."""

from collections.abc import Sequence

from cara.arithmetic import Box
from cara.errors import InvalidInput
from cara.formulas import Formula
from cara.functions.derived import CompositionSource, nesting
from cara.functions.domains import stays_within
from cara.functions.recipes import Recipe
from cara.functions.sources import FormulaSource, Source

_DEEPEST_NESTING = 64


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def common_box(recipes: Sequence[Recipe]) -> Box:
    for recipe in recipes:
        if recipe.box != recipes[0].box:
            raise InvalidInput(f"a function on {recipes[0].box} met one on {recipe.box}; they need the same box")
    return recipes[0].box


def pointwise(operation: str, args: Sequence[Recipe | Formula], index: int | None) -> Recipe:
    """An operation, component by component. A constant, or a function with one component, serves for all."""
    recipes = [arg for arg in args if isinstance(arg, Recipe)]

    def make() -> list[Formula]:
        columns = [arg.formulas if isinstance(arg, Recipe) else [arg] for arg in args]
        count = max(map(len, columns))
        if (least := min(map(len, columns))) not in (1, count):
            raise InvalidInput(f"a function with {least} components met one with {count}")
        rows = zip(*(column * (count // len(column)) for column in columns), strict=True)
        return [Formula.combine(operation, row, index) for row in rows]

    return Recipe(common_box(recipes), make, recipes)


def composition(outer: Recipe, inner: Recipe) -> Recipe:
    """A formula if both are formulas and the inner is soon proven to stay in the box of the outer."""

    def make() -> Source | list[Formula]:
        if len(inner.formulas) != outer.box.dimension:
            raise InvalidInput(
                f"cannot compose: the inner function has {counted(len(inner.formulas), 'component')}, "
                f"and the outer {counted(outer.box.dimension, 'variable')}"
            )
        if isinstance(outer.source, FormulaSource) and inner.from_formulas:
            for cover in filter(None, (inner.values_among, inner)):
                if isinstance(cover.source, FormulaSource) and stays_within(cover.source, cover.box, outer.box):
                    return outer.source.program.substitute(inner.formulas, Formula.of)
        if nesting(outer.source) + nesting(inner.source) >= _DEEPEST_NESTING:
            raise InvalidInput(
                f"more than {_DEEPEST_NESTING} compositions are nested that do not make one formula; "
                "iterate on points instead, or go through the name of a shorter composition"
            )
        return CompositionSource(outer.source, outer.box, inner.source)

    recipe = Recipe(inner.box, make, [outer, inner])
    recipe.values_among = outer.values_among or outer
    return recipe


def selection(recipe: Recipe, index: int) -> Recipe:
    def make() -> list[Formula]:
        if index >= (count := len(recipe.formulas)):
            raise InvalidInput(f"there is no component {index}: the function has {count}, numbered from 0")
        return [recipe.formulas[index]]

    if not isinstance(index, int) or index < 0:
        raise InvalidInput(f"components are numbered 0, 1, 2, ..., not {index!r}")
    return Recipe(recipe.box, make, [recipe])
