"""The commands for scenario files: `init` and `check`."""

from collections.abc import Sequence
from pathlib import Path

import click

from mockserver.cli.output import CommandError, complain, say
lazy from mockserver import loading
lazy from mockserver.formats import documents, jsonio
lazy from mockserver.formats.text import counted
lazy from mockserver.loading import Loaded
lazy from mockserver.scenario import loader
lazy from mockserver.scenario.loader import ScenarioError
lazy from mockserver.scenario.validation import Blueprint

_STARTER = Path(__file__).with_name("starter.yaml")


@click.command()
@click.argument("file", default="scenario.yaml", type=Path)
def init(file: Path) -> int:
    """Write a starter scenario.

    FILE is scenario.yaml by default, and is JSON if it ends in .json. An existing file is left as it is.
    """
    schema = (loader.BUNDLED / "scenario.schema.json").resolve().as_uri()
    text = _STARTER.read_text()
    if file.suffix.lower() == ".json":
        text = jsonio.pretty({"$schema": schema, **documents.parse(text)}) + "\n"
    else:
        text = f"# yaml-language-server: $schema={schema}\n{text}"
    try:
        with file.open("x") as stream:
            stream.write(text)
    except FileExistsError:
        raise CommandError(f"{file} already exists, and is left as it is") from None
    except OSError as error:
        raise CommandError(f"{file} cannot be written: {error.strerror}") from None
    say(f"Wrote {file}. Serve it with: gameball-sandbox --scenario {file}")
    return 0


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--strict", is_flag=True, help="Exit 1 on a warning too.")
def check(files: Sequence[str], strict: bool) -> int:
    """Check scenarios, sheets (CSV or .xlsx) and snapshots.

    A file passes if it is valid alone, or as an overlay on the valid files before it. Each error is
    printed with its file and line, and makes the exit status 1.
    """
    good: list[str] = []
    stack: list[str] = []  # The last file that had a whole programme, and those laid over it since.
    failed = False
    for name in files:
        try:
            below, loaded = _checked(name, good, stack)
        except ScenarioError as error:
            failed = True
            for line in error.lines:
                complain(line)
            continue
        good, stack = [*good, name], [*below, name]
        for warning in loaded.warnings:
            complain(f"Warning: {warning}")
        if loaded.warnings and strict:
            failed = True
        else:
            say(f"{name}: ok, {_contents(loaded.blueprint, below)}")
    return int(failed)


def _checked(name: str, good: list[str], stack: list[str]) -> tuple[list[str], Loaded]:
    """The files on which this one lies, and what they make together."""
    try:
        alone = loading.load([name])
    except ScenarioError:
        if not good:
            raise
        return good, _laid_over(good, name)
    scenario = alone.blueprint.scenario
    if not stack or "program" in scenario.model_fields_set:
        return [], alone
    # With no programme of its own, it is surely meant for the one before it.
    try:
        return stack, _laid_over(stack, name)
    except ScenarioError as error:
        if scenario.has_history:
            raise
        clashes = [f"with {name} laid over {', '.join(stack)}, {line}" for line in error.lines]
        return [], Loaded(alone.blueprint, alone.warnings + clashes)


def _laid_over(below: list[str], name: str) -> Loaded:
    blueprint, warnings = loading.load([*below, name])
    return Loaded(blueprint, [each for each in warnings if each.startswith(f"{name}:")])


def _contents(blueprint: Blueprint, below: list[str]) -> str:
    if below:
        return f"as an overlay on {', '.join(below)}"
    if blueprint.snapshot:
        return "a snapshot"
    scenario = blueprint.scenario
    return f"{counted(len(scenario.customers), 'customer')} and {counted(len(scenario.coupons), 'coupon')}"
