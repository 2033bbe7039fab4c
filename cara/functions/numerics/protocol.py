"""What the algorithms ask of a function."""

from typing import Protocol

from cara.arithmetic import Box, Cell
from cara.arithmetic.taylor_models import Frame, Model
from cara.formulas import Enclosure, Program


class SourceLike(Protocol):
    """`sources.base.Source` explains each member, and has a default for all but `enclose`."""

    @property
    def components(self) -> int: ...

    @property
    def formula(self) -> Program | None: ...

    @property
    def has_holes(self) -> bool: ...

    def axes(self, dimension: int) -> set[int]: ...

    def enclose(self, cell: Cell, accuracy: int, jacobian: bool) -> Enclosure: ...

    def models(self, frame: Frame, accuracy: int, jacobian: bool) -> list[Model]: ...

    def require_total(self, domain: Box, k: int, *, smooth: bool = False) -> float: ...
