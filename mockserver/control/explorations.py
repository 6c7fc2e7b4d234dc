"""Exploring a suite test by test. A runner tells how each run went, and is told which comes next."""

import secrets
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from mockserver.api.models import Reply
from mockserver.control.declaration import NotThere, control
from mockserver.control.reports import Codes
from mockserver.formats.fields import Name
from mockserver.formats.settings import Settings
from mockserver.formats.text import printable, shorten
from mockserver.judging.codes import VerdictCode
from mockserver.judging.strikes import Failure, Strike
from mockserver.sandbox.registry import Registry
from mockserver.sandbox.sandbox import Sandbox
lazy from mockserver.judging import report
lazy from mockserver.judging.explorations import Exploration, Subject
lazy from mockserver.judging.runners import Runner

MAX_EXPLORATIONS = 100


def _is_a_strike(text: str) -> str:
    Strike.read(text)
    return text


class Plan(Settings):
    all: bool = Field(False, description="Strike every test, and not only the first few of each flow.")
    only: Annotated[Name, AfterValidator(_is_a_strike)] | None = Field(
        None, description="A failure, or a failure and a route: lost-reply POST /orders."
    )
    allow: Codes = Field(default_factory=list)


class Started(Reply):
    id: str


class OfRunner(Settings):
    runner: Name = Field("", description="Tells apart the processes that run tests at once.")


class RunResult(OfRunner):
    test: str
    outcome: Literal["passed", "failed", "hung", "skipped"]
    seconds: Annotated[float, Field(ge=0, le=10**6)] = 0
    error: str | None = None
    command: list[str] = Field(default_factory=list, description="Repeats one trial, given its failure.")
    can_repeat: bool = True


class NextRun(Reply):
    test: str | None = Field(None, description="null once there is nothing more to run.")
    strike: str | None = Field(None, description="The failure and its route; null for a run with none.")
    timeout_seconds: float | None = None
    progress: list[str] = Field(description="Lines to show now.")


class VerdictView(Reply):
    code: VerdictCode
    fails: bool
    test: str | None
    failure: Failure
    route: str | None
    message: str
    command: str


class ExplorationReport(Reply):
    exit_status: int
    lines: list[str]
    verdicts: list[VerdictView]
    skipped: dict[str, list[str]] = Field(description="Tests, by the reason.")


@control("POST", "/explorations", status=201)
def start_exploration(registry: Registry, body: Plan) -> Started:
    """Begin to explore a suite."""
    explorations, name = registry.explorations, secrets.token_hex(8)
    if len(explorations) >= MAX_EXPLORATIONS:
        del explorations[next(iter(explorations))]
    only = Strike.read(body.only) if body.only is not None else None
    explorations[name] = Exploration(body.all, only, frozenset(body.allow))
    return Started(id=name)


@control("POST", "/explorations/{explorationId}/sandboxes", status=204)
def join_run(registry: Registry, sandbox: Sandbox, exploration_id: str, body: OfRunner) -> None:
    """Give the run that is starting this sandbox, so that it is watched and struck there."""
    sandbox.watch.join(_runner(registry, exploration_id, body).trial)


@control("POST", "/explorations/{explorationId}/runs", status=204)
def end_run(registry: Registry, exploration_id: str, body: RunResult) -> None:
    """Tell how a run of a test went."""
    runner = _runner(registry, exploration_id, body)
    runner.trial.outcome, runner.trial.error, runner.trial.seconds = body.outcome, body.error, body.seconds
    runner.end_run(Subject(body.test, body.command), can_repeat=body.can_repeat)


@control("POST", "/explorations/{explorationId}/next")
def get_next_run(registry: Registry, exploration_id: str, body: OfRunner) -> NextRun:
    """Once a runner's tests have all run as usual, learn which to run again."""
    runner = _runner(registry, exploration_id, body)
    rerun = runner.next_rerun()
    progress, runner.news = list(map(printable, runner.news)), []
    if rerun is None:
        return NextRun(progress=progress)
    return NextRun(
        test=rerun.test.name,
        strike=str(rerun.trial.strike) if rerun.trial.strike else None,
        timeout_seconds=rerun.patience_seconds,
        progress=progress,
    )


@control("GET", "/explorations/{explorationId}")
def get_exploration(registry: Registry, exploration_id: str) -> ExplorationReport:
    """Read the verdicts so far, and the report to print."""
    exploration = find(registry, exploration_id)
    verdicts = [
        VerdictView(
            code=result.verdict.charge.code,
            fails=result.verdict.fails,
            test=result.subject.name,
            failure=result.strike.failure,
            route=result.strike.route,
            message=" ".join(filter(None, result.verdict.charge[1:])),
            command=report.command_for(result),
        )
        for result in exploration.results
    ]
    return ExplorationReport(
        exit_status=report.exit_status(exploration),
        lines=report.lines(exploration),
        verdicts=verdicts,
        skipped=exploration.skipped,
    )


@control("DELETE", "/explorations/{explorationId}", status=204)
def forget_exploration(registry: Registry, exploration_id: str) -> None:
    """Forget an exploration."""
    find(registry, exploration_id)
    del registry.explorations[exploration_id]


def find(registry: Registry, exploration_id: str) -> Exploration:
    if exploration_id not in registry.explorations:
        raise NotThere(f"no exploration has the id {shorten(exploration_id)}")
    return registry.explorations[exploration_id]


def _runner(registry: Registry, exploration_id: str, body: OfRunner) -> Runner:
    exploration = find(registry, exploration_id)
    if body.runner not in exploration.runners:
        exploration.runners[body.runner] = Runner(exploration)
    return exploration.runners[body.runner]
