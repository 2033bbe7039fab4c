"""The speed of the search for zeros, as Markdown tables: `python tests/benchmarks/search.py --help`."""

import math
import os
import platform
import statistics

import click
import families
import ibex
import measuring
import msolve
from measuring import in_forks

from cara import CaraError
from cara_zeros.kernel import machine

RIVALS = {"msolve": msolve, "ibexsolve": ibex}


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(title, *columns):
    print(f"\n## {title}\n")
    row(*columns)
    row("---", *["--:"] * (len(columns) - 1))


def rival_cells(verdict, run, count):
    """The time of a rival and the ratio, as text."""
    if verdict is None:
        return "–", "–"
    mark = "> " if verdict.timed_out else ""
    doubt = " (no count)" if verdict.count is None else " (wrong)" if verdict.count != count else ""
    ratio = "–" if run.count is None else f"{mark}{verdict.seconds / run.seconds:,.1f}"
    return f"{mark}{1000 * verdict.seconds:,.1f}{'' if verdict.timed_out else doubt}", ratio


def time_systems(cases, limit):
    """Yields a complaint for each count that is wrong, or is known but was not found."""
    rivals = {name: rival for name, rival in RIVALS.items() if rival.is_installed()}
    columns = (column for name in rivals for column in (f"{name}, ms", "Ratio"))
    heading("Systems", "System", "Variables", "Zeros", "Boxes", "ms", *columns)
    ratios = {name: {} for name in rivals}
    for case in cases:
        try:
            dimension = case.parse().dimension
            (run,) = in_forks(measuring.count_at_best, case, limit)
        except CaraError as error:
            yield f"{case.name}: {error}"
            continue
        verdicts = {name: rival.solve(case, limit) for name, rival in rivals.items()}
        counts = [case.count, *(verdict.count for verdict in verdicts.values() if verdict)]
        expected = next((count for count in counts if count is not None), None)
        shown = "undecided" if run.count is None else f"{run.count:,}" + " (unchecked)" * (expected is None)
        theirs = (cell for verdict in verdicts.values() for cell in rival_cells(verdict, run, expected))
        row(case.name, dimension, shown, f"{run.boxes:,}", f"{1000 * run.seconds:,.1f}", *theirs)
        if expected not in (None, run.count):
            yield f"{case.name}: {shown}, but {expected:,} zeros were expected"
        for name, verdict in verdicts.items():
            if verdict and (run.count is not None or verdict.count is not None):
                ratios[name][case.name] = verdict.seconds / run.seconds
    for name, own in ratios.items():
        if own:
            mean, worst = statistics.geometric_mean(own.values()), min(own, key=own.get)
            print(f"\nAgainst {name}, {len(own)} ratios have the geometric mean {mean:.1f}.", end=" ")
            print(f"The least is {own[worst]:.2f} ({worst}).")


def time_solve(cases=None):
    heading("solve beside zeros", "System", "zeros, ms", "solve, ms", "Share of 1.5 times zeros plus 20 ms")
    for case in cases or [case for source in families.USUAL for case in families.cases_of(source)]:
        (run,), ((count, seconds),) = (
            in_forks(way, case, 60) for way in (measuring.count_at_best, measuring.solve_at_best)
        )
        row(
            case.name,
            f"{1000 * run.seconds:,.1f}",
            f"{1000 * seconds:,.1f}",
            f"{seconds / (1.5 * run.seconds + 0.02):.0%}",
        )
        if count != run.count:
            yield f"{case.name}: solve counts {count}, and zeros {run.count}"


def time_threads():
    heading("Two cores", "System", "One thread, s", "Gain of two threads", "Gain of two processes", "Share")
    for case in (families.katsura(13), families.trefethen(3), families.sines(2400)):
        rounds = [
            [in_forks(measuring.count_once, case, 600, workers, copies=n) for workers, n in ((1, 1), (2, 1), (1, 2))]
            for _ in range(3)
        ]
        one, threads, processes = (
            min(max(run.elapsed for run in runs) for runs in way) for way in zip(*rounds, strict=True)
        )
        gains = one / threads, 2 * one / processes
        row(case.name, f"{one:.2f}", *(f"{gain:.2f}" for gain in gains), f"{gains[0] / gains[1]:.0%}")
        if len({(run.count, run.boxes) for ways in rounds for runs in ways for run in runs}) > 1:
            yield f"{case.name}: the result depends on the number of threads"


def time_scaling():
    heading("Many zeros", "sin x on", "Zeros", "s", "Times the count", "Added MB")
    for end in (31416, 314160):
        ((count, seconds, megabytes),) = in_forks(measuring.report_on_sine, end)
        (run,) = in_forks(measuring.count_once, families.Case("", None, ["sin(x)"], {"x": ("1", str(end))}), 600)
        row(f"[1, {end}]", f"{count or 0:,}", f"{seconds:.2f}", f"{seconds / run.seconds:.0f}", f"{megabytes:.0f}")
        if count != math.floor(end / math.pi):
            yield f"sin x on [1, {end}]: the count is {count}"
    heading("Ctrl-C with 100,000 zeros", "Command", "JSON, s", "Table, s")
    for command in ("find", "solve", "equilibria"):
        delays = [in_forks(measuring.report_after_ctrl_c, command + form, 314160)[0] for form in (" --json", "")]
        row(command, *(f"{delay:.1f}" for delay in delays))


def time_stopping():
    heading("Stopping", "System", "Threads", "After the time limit, s", "After Ctrl-C, s")
    for case in (families.katsura(17), families.katsura(80)):
        for workers in (1, 2):
            delays = [in_forks(measuring.delay_of_stopping, case, workers, by_signal)[0] for by_signal in (False, True)]
            row(case.name, workers, *(f"{delay:.2f}" for delay in delays))


def time_start_up():
    heading("Start-up", "A new process imports cara_zeros and loads the kernel", "s")
    for label, seconds in zip(("The first time, with the compile", "Later"), measuring.start_up(), strict=True):
        row(label, f"{seconds:.2f}")


PARTS = {
    "solve": time_solve,
    "threads": time_threads,
    "scaling": time_scaling,
    "stopping": time_stopping,
    "start-up": time_start_up,
}


@click.command()
@click.argument("sources", nargs=-1)
@click.option("--part", "parts", multiple=True, type=click.Choice(list(PARTS)), help="Measure this; may be repeated.")
@click.option("--limit", default=20.0, show_default=True, help="The seconds that either solver gets for a system.")
def main(sources, parts, limit):
    """Time the search, and an msolve and an ibexsolve that are on PATH. With no source and no part, measure all.

    A source is FAMILY:SIZE (katsura, dense, cyclic, eco, noon, reimer, broyden, brown, trefethen, chebyshev, sines), a
    Minibex file, or a JSON list of cases, each with name, equations, box, count and perhaps ibex.eps_min. The exit
    status is 1 if a count is wrong or missing.
    """
    if not sources and not parts:
        sources, parts = families.USUAL, PARTS
    try:
        cases = [case for source in sources for case in families.cases_of(source)]
    except (ValueError, KeyError, TypeError) as error:
        raise click.BadParameter(f"{error!r}", param_hint="SOURCES") from None
    machine.load()
    measuring.count_once(families.katsura(7), limit)  # this loads all engines
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    complaints = list(time_systems(cases, limit)) if cases else []
    for part in parts:
        complaints += time_solve(cases) if part == "solve" else PARTS[part]() or []
    if complaints:
        raise click.ClickException("\n".join(complaints))


if __name__ == "__main__":
    main()
