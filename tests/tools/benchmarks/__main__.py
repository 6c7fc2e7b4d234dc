"""`make bench`: print the tables of docs/reference/performance.md."""

import argparse
import compileall
import itertools
import shutil
import sys
from functools import partial
from pathlib import Path
from statistics import median

from tests.support import ROOT
from tests.tools.benchmarks import contenders, measures, sizes


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def heading(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))


def compare(measure, first, second, show):
    row(measure, show(first), show(second), f"{first / second:.2f}")


def seconds(value):
    return f"{value:.2f} s"


def milliseconds(value):
    return f"{value * 1000:.2f} ms"


def mebibytes(value):
    return f"{value / 2**20:.0f} MiB"


def whole(value):
    return f"{value:,.0f}"


def beside_rivals(rounds, seconds_a_turn):
    catch_all = partial(contenders.wiremock, stub="catch-all")
    runs = measures.test_runs(rounds, {"sandbox": contenders.sandbox, "WireMock": catch_all})
    launches = measures.launches(
        rounds, {name: each for name, each in measures.CONTENDERS.items() if "--db" not in name}
    )
    rates = measures.throughput(rounds, seconds_a_turn)
    ours, theirs = launches["sandbox"], launches["WireMock"]

    heading("Measure", "Sandbox", "WireMock", "Ratio")
    run = f"A run of {measures.TESTS_IN_A_RUN} tests, from launch to end"
    compare(run, median(runs["sandbox"]), median(runs["WireMock"]), seconds)
    compare("Launch", ours[0], theirs[0], seconds)
    compare("Idle memory", ours[1], theirs[1], mebibytes)
    compare("Orders a second, warmed up", median(rates["sandbox"]), median(rates["WireMock"]), whole)

    heading("Server", "Orders a second", "Lowest to highest", "Launch", "Idle memory")
    for name, each in rates.items():
        launch = (seconds(launches[name][0]), mebibytes(launches[name][1])) if name in launches else ("", "")
        row(name, whole(median(each)), f"{whole(min(each))} to {whole(max(each))}", *launch)


def beside_checkout(checkout, rounds):
    commands = {"this": contenders.sandbox_in(ROOT), "other": contenders.sandbox_in(checkout)}
    runs, launches = measures.test_runs(rounds, commands), measures.launches(rounds, commands)
    heading("Measure", "This checkout", "The other", "Ratio")
    compare(f"A run of {measures.TESTS_IN_A_RUN} tests", median(runs["this"]), median(runs["other"]), seconds)
    compare("Launch", launches["this"][0], launches["other"][0], seconds)
    this, other = sizes.loading([ROOT, checkout])
    compare("Loading 100,000 rows of CSV", this[0], other[0], seconds)
    compare("Its peak memory", this[1], other[1], mebibytes)


def isolation():
    heading("Measure", "Time", "Compared with", "Ratio")
    costs = measures.sandbox_costs()
    for name in ("new sandbox", "reset"):
        compare(f"A {name}, against an order", costs[name], costs["order"], milliseconds)

    added, request = measures.fixture_costs()
    for kind, name in (("fixture", "The fixture"), ("marker", "The fixture with a marker")):
        compare(f"{name}, against a request through it", added[kind], request, milliseconds)


def large_scenarios():
    heading("Customers", "First sandbox", "Each later one", "A reset", "Reset ÷ first")
    for (suffix, command), count in itertools.product(sizes.SERVERS.items(), (10_000, 20_000, 100_000)):
        first, later, reset = sizes.fresh_sandboxes(command, count)
        row(
            f"{count:,}{suffix}",
            seconds(first),
            milliseconds(later),
            milliseconds(reset),
            f"{reset / first:.4f}",
        )

    heading("Work", "Takes", "Another sandbox's longest wait")
    for suffix, command in sizes.SERVERS.items():
        for work, figures in sizes.waits(command).items():
            row(work + suffix, *map(seconds, figures))


def exploring(rounds):
    heading("Measure", "Explored", "Plain", "Ratio")
    runs = measures.exploring(rounds)
    compare("500 tests that share five flows, under pytest", runs["explored"], runs["plain"], seconds)


def growth():
    heading("Measure", "With 100,000", "With 10,000", "Ratio")
    latencies, bytes_per_order = measures.growth()
    for name in ("order", "balance", "ledger page", "activities page", "leaderboard"):
        measure = f"{name.capitalize()}, by orders stored"
        compare(measure, latencies[name, 100_000], latencies[name, 10_000], milliseconds)
    print(f"\nEach stored order takes {whole(bytes_per_order)} bytes of memory.")


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--seconds", type=int, default=4, help="the length of each contender's turn")
    parser.add_argument("--rivals-only", action="store_true", help="stop after the comparison with rivals")
    parser.add_argument("--sizes-only", action="store_true", help="only measure large scenarios")
    parser.add_argument("--beside", type=Path, help="only compare with another checkout, such as a release")
    options = parser.parse_args()
    for checkout in filter(None, (ROOT, options.beside)):
        for package in ("gameball_sandbox", "mockserver"):
            if not (checkout / package).is_dir():
                sys.exit(f"{checkout} has no {package} folder.")
            compileall.compile_dir(checkout / package, quiet=1)  # As installing the package does.
    if options.beside:
        beside_checkout(options.beside.resolve(), options.rounds)
        return
    if options.sizes_only:
        large_scenarios()
        return
    if missing := [tool for tool in ("wrk", "java", "npm") if not shutil.which(tool)]:
        sys.exit(f"The benchmark needs {', '.join(missing)}.")
    contenders.install_rivals()

    beside_rivals(options.rounds, options.seconds)
    if not options.rivals_only:
        isolation()
        large_scenarios()
        exploring(options.rounds)
        growth()


main()
