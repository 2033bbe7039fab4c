"""The proof that no cycle is missed.

Call a connected set *clear* if each periodic orbit in the box that meets it is known. A trap is clear, and so is the
segment of a proven cycle, and the outside of the box. So is an orbit that meets one of those: orbits do not cross, so
it is the only one through its points. An unknown cycle therefore has all of a chain of clear sets on one side.

Every cycle surrounds an equilibrium of index +1. So once each of those is chained to the outside, none is unknown.
A link is one orbit from one point, or a segment without a fixed point of its return map. No region is tiled.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from fractions import Fraction

from cara import Box, C1Function, Interval, Undecided, effort
from cara.arithmetic import ceil_log2
from cara.effort import Budget, Progress
from cara.flows import Field, Halt
from cara_zeros.cycles.certificate import Certificate, Degenerate, guess_cycle, prove_cycle
from cara_zeros.cycles.obstacles import Obstacle, Reason
from cara_zeros.cycles.sections import ReturnMap, middle
from cara_zeros.cycles.seeds import round_saddle, spread_over
from cara_zeros.cycles.tracks import OUTSIDE, Track
from cara_zeros.cycles.traps import Point, Trap, never_closes, trap_round
from cara_zeros.equilibria import EquilibriumSurvey, classify
from cara_zeros.fields.reading import field_of_map
from cara_zeros.zero_set import Survey, Zero, ZeroSet
from cara_zeros.zero_set.operator import brief_survey

_TURN = 2000
"""The steps that a track takes before the next has its turn."""
_STEPS_WITHOUT_HOPE = 400
"""Those of one track, once a count is out of reach."""
_STEPS_SHARE = 1 / 80
"""The share of `effort(bits=...)` that all tracks may then take as steps, since the last cycle was found."""
_STEPS_PER_GUESS = 100
_FLAT = (Fraction(1, 2**13), Fraction(1, 2**7))
"""How near to 1 a multiplier must seem for the search to give up: at first, and once there is no hope of a count."""
_BITS_SHARE = 1 / 2048
"""The share of `effort(bits=...)` at which an orbit or a cycle is given up."""
_CURVE_SECONDS = 2
_SADDLE_DEPTHS = (6, 12, 20)
_REASONS: dict[str, Reason] = {"undefined": "undefined", "boundary": "boundary"}


class CycleSearch:
    """A search that can be stopped at any moment, and run again.

    Attributes:
        equilibria: The zeros of the field.
        cycles: The proven cycles, which are distinct. Each comes before those that surround it.
        obstacles: What rules out a count. With one of these, the search only looks round for cycles.
        stopped: Why the last run ended early, if it did.
    """

    def __init__(self, f: C1Function) -> None:
        self._f, self._field = f, Field(f)
        self._bits = 40 if f.program else 16
        self.equilibria = ZeroSet(f)
        self.cycles: list[Certificate] = []
        self.obstacles: list[Obstacle] = []
        self.stopped: Undecided | None = None
        self._traps: list[Trap] = []
        self._links: dict[object, object] = {}
        self._tracks: deque[Track] | None = None
        self._lost: Obstacle | None = None  # where the first orbit was given up
        self._suspects: list[Obstacle] = []  # what the search for the equilibria left, if its time ran out
        self._degenerate: list[Degenerate] = []
        self._spent = 0
        self._reached: set[tuple[object, Point]] = set()  # ends of segments on whose side a track has come in

    def _leader(self, node: object) -> object:
        while node in self._links:
            node = self._links[node]
        return node

    def _link(self, first: object, second: object) -> None:
        a, b = sorted(map(self._leader, (first, second)), key=lambda node: node is OUTSIDE)
        if a != b:
            self._links[a] = b

    @property
    def _open_traps(self) -> list[Trap]:
        return [trap for trap in self._traps if self._leader(trap) is not OUTSIDE]

    @property
    def complete(self) -> bool:
        """Whether `cycles` are all there are."""
        return self._tracks is not None and not self.obstacles and not self._open_traps

    @property
    def unresolved(self) -> list[Obstacle]:
        """Why it is not complete."""
        if self.complete or self.obstacles:
            return self.obstacles
        lost = [self._lost] if self._lost else []
        if self._tracks is None and self._suspects:
            return self._suspects
        if self._tracks is None or self._tracks:
            return [*lost, Obstacle(Box(self._f.box.bounds), "effort")]
        return lost or [Obstacle(Box.from_cell(trap.centre), "separatrix") for trap in self._open_traps]

    def run(self, budget: Budget) -> None:
        """Work until all is settled, nothing is left to try, or the budget ends."""
        self.stopped = None
        try:
            budget.check("looking for limit cycles")
            if self._tracks is None:
                self._field.require_square()
                self._tracks = deque() if never_closes(self._f) else self._begin(budget)
            while self._tracks and not self.complete:
                self._take_turn(self._tracks, budget)
        except Undecided as error:
            self.stopped = error

    def _begin(self, budget: Budget) -> deque[Track]:
        """Find the equilibria, and lay the traps."""
        f, found = self._f, brief_survey(self.equilibria)
        if not (found.complete or _seems_to_rest_on_a_curve(found)):
            found = self.equilibria.survey()
        obstacles, traps, saddles = [], [], []
        is_singular = not found.needs_terms and all(region.reason == "singular" for region in found.unresolved)
        self._suspects = [Obstacle(region.box, "singular") for region in found.unresolved if is_singular]
        if not found.complete:
            budget.check("looking for the equilibria")
            if found.needs_terms:
                raise found.failure()
        # A trap may reach past a face, and only a formula says what the field is there.
        if len(found.remaining) > (len(found.boundary_zeros) if f.program else 0):
            regions = [region for region in found.unresolved if region.reason != "boundary"] or found.unresolved
            obstacles += [Obstacle(r.box, _REASONS.get(r.reason, "singular")) for r in regions]
        elif not found.smooth:
            budget.check("looking for the equilibria")
            obstacles.append(Obstacle(Box(f.box.bounds), "undefined"))
        for zero in (*found.zeros, *found.boundary_zeros):
            budget.check("classifying the equilibria")
            kind = classify(f, zero)
            if kind.index == -1:
                saddles.append(zero)
            elif kind.unstable_dimension is not None and (trap := trap_round(f, zero, 1 - kind.unstable_dimension)):
                traps.append(trap)
            else:
                budget.check("classifying the equilibria")
                obstacles.append(Obstacle(Box.from_cell(zero.cell), "centre"))
        self.obstacles, self._traps = obstacles, traps
        for trap in traps:
            if any(point not in f.box.outer(64) for point in trap.rim(16)):
                self._link(trap, OUTSIDE)
        return deque(self._first_tracks(saddles))

    def _first_tracks(self, saddles: list[Zero]) -> Iterator[Track]:
        for trap in self._traps:
            yield from self._from(trap, trap.rim(1), [-trap.sense], min(trap.reach))
        for depth in _SADDLE_DEPTHS:
            for zero in saddles:
                for point in round_saddle(self._f, zero, depth):
                    yield from self._from(point, [point], [1, -1], min(self._f.box.widths) / 2**depth)
            if depth == _SADDLE_DEPTHS[0]:
                for trap in self._traps:
                    yield from self._from(trap, list(trap.rim(4))[1:], [-trap.sense], min(trap.reach))
                for point in spread_over(self._f.box):
                    yield from self._from(point, [point], [1, -1], Fraction(1))

    def _from(self, origin: object, points: Iterable[Point], senses: list[int], scale: Fraction) -> list[Track]:
        """Tracks whose first steps are accurate on the `scale` of what they start from."""
        bits = self._field.offset + max(self._bits, self._bits * 3 // 4 - ceil_log2(scale) - self._field.fine(0))
        inside = filter(self._f.box.inner(64).__contains__, points)
        return [Track(self._field, origin, point, sense, bits + -bits % 8) for point in inside for sense in senses]

    def _is_idle(self, track: Track, budget: Budget) -> bool:
        """Whether it is unlikely to add anything."""
        if (track.origin, track.point) in self._reached:
            return True
        if self.obstacles:
            return track.steps > _STEPS_WITHOUT_HOPE or self._spent > budget.bits * _STEPS_SHARE
        return track.origin != track.point and self._leader(track.origin) is OUTSIDE

    def _take_turn(self, tracks: deque[Track], budget: Budget) -> None:
        """Follow the first track for a while. It stays in the queue until it has ended, whatever interrupts."""
        track = tracks[0]
        for _ in range(_TURN):
            if self._is_idle(track, budget):
                break
            if self.obstacles:
                self._spent += _STEPS_PER_GUESS if track.suspect else 1
            if track.suspect:
                try:
                    found = self._examine(*track.suspect, track.bits, budget)
                except Degenerate as trouble:
                    self._note(trouble)
                    break
                if found:
                    around = (place for place, cycle in enumerate(self.cycles) if cycle.surrounds(found))
                    self.cycles.insert(next(around, len(self.cycles)), found)
                    self._spent = 0
                    length = found.segment.upper - found.segment.lower
                    for beside in self._from(found, _ends(found), [-found.returns.sense], length):
                        tracks.insert(1, beside)
                track.suspect = None
            if not track.steps % 64:
                done = 1 - (len(self._open_traps) + len(self.obstacles)) / (len(self._traps) + len(self.obstacles))
                budget.report(Progress(done, len(self.cycles), len(tracks)))
            if isinstance(end := track.advance(self._traps, self.cycles), Halt):
                if self._deserves_more(track, end, budget):
                    tracks.insert(1, track.finer())
                break
            if end is not None:
                self._link(track.origin, end)
                if isinstance(end, Certificate) and track.side is not None:
                    self._reached.add((end, _ends(end)[track.side]))
                break
        else:
            tracks.append(track)
        tracks.popleft()

    def _most_bits(self, budget: Budget) -> float:
        return self._field.offset + budget.bits * _BITS_SHARE * self._bits / 40

    def _deserves_more(self, track: Track, halt: Halt, budget: Budget) -> bool:
        """Whether to follow an orbit that halted again. Once more bits have failed one, no other gets them."""
        if self.obstacles or self._lost:
            return False
        if track.bits < self._most_bits(budget):
            return True
        place = Box.from_cell(halt.cell)
        sharp = all(256 * ours < whole for ours, whole in zip(place.widths, self._f.box.widths, strict=True))
        start = Box.from_cell(list(map(Interval, track.point)))
        self._lost = Obstacle(place, "boundary") if halt.face and sharp else Obstacle(start, "separatrix")
        return False

    def _note(self, trouble: Degenerate) -> None:
        box, alike = trouble.turn.extent, ("degenerate", "centre")
        if not any(known.box.intersection(box) and known.reason in alike for known in self.obstacles):
            self.obstacles.append(Obstacle(box, "degenerate"))
            self._degenerate.append(trouble)

    def _examine(self, returns: ReturnMap, place: Fraction, bits: int, budget: Budget) -> Certificate | None:
        """The cycle that Newton's method leads to, if there is one and it is new. Raises `Degenerate`."""
        known = [place for cycle in self.cycles for place in cycle.crossings(returns.section)]
        double = [place for old in self._degenerate for place in old.turn.crossings(returns.section, old.sense)]
        while guess := guess_cycle(returns, place, bits, _FLAT[bool(self.obstacles)], known, double):
            returns, place, turn = guess
            rivals = (cycle for cycle in self.cycles if cycle.returns.sense == returns.sense)
            if any(cycle.is_met_by(returns, Interval(place), turn.time.upper, bits) for cycle in rivals):
                break
            if found := prove_cycle(returns, place, bits):
                return None if any(cycle.is_same_as(found) for cycle in self.cycles) else found
            if (bits := 2 * bits) > self._most_bits(budget):
                if abs(middle(turn.slope) - 1) < _FLAT[True]:
                    raise Degenerate(turn, returns.sense)
                break
        return None


def _seems_to_rest_on_a_curve(found: Survey) -> bool:
    """The search for the equilibria would spend all its time on one, and exact reasoning may see it at once."""
    if found.function.program is None or all(region.reason == "boundary" for region in found.unresolved):
        return False
    with effort(seconds=_CURVE_SECONDS):
        solved = EquilibriumSurvey(field_of_map(found.function, None))
    return any(region.reason in ("continuum", "conserved") for region in solved.unresolved)


def _ends(cycle: Certificate) -> list[Point]:
    """Those of its segment, which lie on its two sides."""
    return [tuple(map(middle, cycle.returns.section.cell(end))) for end in cycle.segment.end_points()]
