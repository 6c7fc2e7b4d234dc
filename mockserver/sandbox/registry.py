"""The server's sandboxes, by API key."""

import secrets
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING

from mockserver.audit.findings import Finding
from mockserver.formats.hosts import host_of, is_loopback
from mockserver.formats.limits import MAX_ID_LENGTH
from mockserver.formats.mistakes import Invalid, Mistake
from mockserver.judging.codes import LooseEndCode
from mockserver.judging.watch import Watch
from mockserver.loyalty.dialect import DialectName
from mockserver.sandbox import faults, starts, webhooks
from mockserver.sandbox.endings import FinishedTest, Outcome, Recorder
from mockserver.sandbox.interactions import Interaction
from mockserver.sandbox.keeper import Keeper
from mockserver.sandbox.sandbox import Sandbox
from mockserver.sandbox.world import World
from mockserver.scenario.validation import Blueprint

if TYPE_CHECKING:  # `dataclass` would resolve a lazy import at every launch.
    from mockserver.judging.explorations import Exploration
    from mockserver.judging.trials import Trial

_UNTOLD = Outcome()


class Conflict(Exception):
    """The registry cannot take or give up this sandbox."""


@dataclass
class Registry:
    blueprint: Blueprint
    max_sandboxes: int
    any_key: bool = False
    dialect: DialectName | None = None  # From the command line.
    webhook_hosts: Iterable[str] = ()
    keeper: Keeper = field(default_factory=Keeper)
    on_webhook: Callable[[Sandbox], None] = lambda sandbox: None
    on_warning: Callable[[str], None] = lambda message: None
    finding_listeners: list[Callable[[Finding], None]] = field(default_factory=list)
    on_finished_test: Callable[[FinishedTest], None] = lambda test: None
    trial: Trial | None = None  # Of a whole command, which every sandbox then joins.
    explorations: dict[str, Exploration] = field(default_factory=dict)
    recorders: dict[str, Recorder] = field(default_factory=dict)
    pact_key: str | None = None  # Of the sandbox that was last set up for a pact's interaction.
    requests: int = 0
    requests_with_bad_keys: int = 0
    strays: int = 0  # Requests that went to no sandbox that a test has made for itself.
    last_stray_key: str = ""
    _sandboxes: dict[str, Sandbox] = field(default_factory=dict)

    def open(self, stored: Iterable[Sandbox] = ()) -> None:
        """Take up the sandboxes of an earlier run, and make the first one if it is not among them."""
        for sandbox in stored:
            self._set(sandbox.api_key, sandbox)
            if self.dialect and sandbox.blueprint is None:
                setup = sandbox.world.setup.record
                sandbox.world.setup.amend(setup, programme=setup.programme.changed(dialect=self.dialect))
            self.commit(sandbox)
        keys = self.blueprint.scenario.keys
        if keys.api_key not in self._sandboxes:
            self._install(
                keys.api_key, Sandbox(keys.api_key, keys.secret_key, None, starts.world_of(self.blueprint))
            )
        elif self.first.secret_key != keys.secret_key:
            self._install(keys.api_key, Sandbox(keys.api_key, keys.secret_key, None, self.first.world))

    def change_scenario(self, blueprint: Blueprint) -> None:
        """Start the first sandbox afresh from another scenario. Others meet it when they are next reset."""
        old, keys = self.first, blueprint.scenario.keys
        if keys.api_key != old.api_key:
            self._check_is_free(keys.api_key)
        sandbox = Sandbox(keys.api_key, keys.secret_key, None, starts.world_of(blueprint))
        self.keeper.change_scenario(blueprint, undo=partial(self._set_scenario, self.blueprint))
        self._set_scenario(blueprint)
        self._install(old.api_key, None)
        self._install(keys.api_key, sandbox)

    def begin_trial(self, trial: Trial) -> None:
        self.trial = trial
        for sandbox in self:
            sandbox.watch.join(trial)

    def __iter__(self) -> Iterator[Sandbox]:
        return iter(sorted(self._sandboxes.values(), key=lambda sandbox: sandbox is not self.first))

    @property
    def first(self) -> Sandbox:
        return self._sandboxes[self._first_key]

    @cached_property
    def _first_key(self) -> str:
        return self.blueprint.scenario.keys.api_key

    def get(self, api_key: str) -> Sandbox | None:
        return self._sandboxes.get(api_key)

    def admit(self, api_key: str) -> Sandbox | None:
        """The sandbox of a key, which `--any-key` makes on first sight."""
        sandbox = self._sandboxes.get(api_key)
        if sandbox is None and self.any_key and 0 < len(api_key) <= MAX_ID_LENGTH:
            return self._add(api_key, None, None)
        return sandbox

    def create(self, blueprint: Blueprint | None, api_key: str | None, secret_key: str | None) -> Sandbox:
        self._check_is_free(api_key)
        return self._add(api_key or secrets.token_hex(16), secret_key or secrets.token_hex(16), blueprint)

    def reset(self, sandbox: Sandbox) -> None:
        world = starts.world_of(sandbox.blueprint or self.blueprint)
        self.prepare_to_empty_journal(sandbox)
        sandbox.watch.outlast_reset(sandbox.world, world)
        self._replace(sandbox, world, sandbox.blueprint, sandbox.watch)

    def start_afresh(self, sandbox: Sandbox, blueprint: Blueprint | None) -> None:
        """Reset a sandbox to another scenario, under the same keys."""
        world = self._world_of(blueprint)
        self.finish_test(sandbox)
        self._replace(sandbox, world, blueprint).strays_before = self.strays

    def restore(self, sandbox: Sandbox, world: World) -> None:
        for url in {
            world.programme.webhook_url,
            *(each.url for each in world.deliveries.values() if each.due_at and not each.coupon_call),
        }:
            self.check_webhook_url(url)
        restored = self._replace(sandbox, world, sandbox.blueprint, sandbox.watch)
        restored.journal = sandbox.journal.outlast_restore()

    def begin_interaction(self, sandbox: Sandbox, world: World, interaction: Interaction) -> None:
        """The journal carries on, so that it shows the whole of a verification."""
        self.restore(sandbox, world)
        self._sandboxes[sandbox.api_key].interaction, self.pact_key = interaction, sandbox.api_key

    def remove(self, sandbox: Sandbox, outcome: Outcome = _UNTOLD) -> None:
        if sandbox is self.first:
            raise Conflict("the first sandbox cannot be removed; reset it instead")
        self.report_unstruck_faults(sandbox)
        self.finish_test(sandbox, outcome)
        self._install(sandbox.api_key, None)

    def prepare_to_empty_journal(self, sandbox: Sandbox) -> None:
        """So that emptying it hides nothing from the end of the test."""
        sandbox.keep_findings()
        for recorder in self.recorders.values():
            recorder.note_emptying(sandbox)

    def finish_test(self, sandbox: Sandbox, outcome: Outcome = _UNTOLD) -> None:
        self._tell_of(FinishedTest(sandbox, outcome, sandbox.watch.loose_ends(sandbox.world)))
        sandbox.watch.finish(sandbox.world, outcome.name, outcome.has_passed)
        sandbox.watch.join(self.trial)

    def finish_for_customers(self, sandbox: Sandbox, customer_ids: frozenset[str], outcome: Outcome) -> None:
        """End one of the tests that share a sandbox. Nothing of it is left to trouble the next."""
        loose_ends = sandbox.watch.hand_over(sandbox.world, customer_ids)
        self._tell_of(FinishedTest(sandbox, outcome, loose_ends, customer_ids))
        sandbox.journal.forget_findings_of(customer_ids)
        if stretch := sandbox.watch.stretch:
            stretch.note_sharer(customer_ids, outcome.name, outcome.has_passed, outcome.allowed)
        for fault in faults.waiting(sandbox.world):
            if fault.rule.customer_id in customer_ids:
                sandbox.world.faults.remove(fault.id)

    def answerable_for_strays(self) -> Sandbox:
        """Whose test sent a request with no valid key. With tests in parallel, that cannot be told."""
        of_tests = [each for each in self._sandboxes.values() if not self.takes_strays(each)]
        if len(of_tests) == 1:
            return of_tests[0]
        expectant = (each for each in of_tests if LooseEndCode.WRITE_REFUSED in each.watch.allowed)
        return next(expectant, self.first)

    def takes_strays(self, sandbox: Sandbox) -> bool:
        return sandbox.secret_key is None or sandbox.api_key == self._first_key

    def strays_during(self, sandbox: Sandbox) -> int:
        """Since it was made, the requests that went to no test's own sandbox."""
        return 0 if self.takes_strays(sandbox) else self.strays - sandbox.strays_before

    def count_request(self, sandbox: Sandbox, api_key: str) -> None:
        self.requests += 1
        if self.takes_strays(sandbox):
            self.strays += 1
            self.last_stray_key = api_key

    def report_unstruck_faults(self, sandbox: Sandbox) -> None:
        for finding in faults.never_struck(sandbox.world):
            self.report(finding._replace(sandbox=sandbox.api_key))

    def commit(self, sandbox: Sandbox) -> None:
        """Hand a sandbox's changes to the keeper. Await `keeper.durable()` before telling anyone of them."""
        if sandbox.is_occupied:
            return
        if changes := sandbox.world.take_changes():
            self.keeper.change(sandbox, changes)
        if sandbox.world.deliveries:
            self.on_webhook(sandbox)
            self._warn_of_dropped_webhooks(sandbox)
        while sandbox.unreported:
            self.report(sandbox.unreported.popleft())

    def learn_secret(self, sandbox: Sandbox, secret_key: str) -> None:
        """A sandbox that lets any secret pass signs its webhooks with the last one sent."""
        if sandbox.secret_key is None and secret_key != (before := sandbox.signing_key):
            sandbox.signing_key = secret_key
            self.keeper.change_secret(sandbox, undo=lambda: setattr(sandbox, "signing_key", before))

    def settle(self, sandbox: Sandbox) -> None:
        sandbox.settle()
        self.commit(sandbox)

    def warn(self, warnings: list[str]) -> list[str]:
        """Print the warnings that a reply is about to carry."""
        for warning in warnings:
            self.on_warning(warning)
        return warnings

    def report(self, finding: Finding) -> None:
        for listener in self.finding_listeners:
            listener(finding)
        for recorder in self.recorders.values():
            recorder.note_finding(finding)

    def allows_webhooks_to(self, url: str) -> bool:
        host = host_of(url)
        named = [*self.webhook_hosts, *map(host_of, _addresses_in(self.blueprint).values())]
        return is_loopback(host) or host in {name.lower().strip("[]") for name in named if name}

    def check_webhook_url(self, url: str | None, keys: tuple[str, ...] = ("webhookUrl",)) -> None:
        if url and not self.allows_webhooks_to(url):
            problem = f"points at {host_of(url)}, which needs the server's --webhook-host flag"
            raise Invalid([Mistake(("program", *keys), problem)])

    def _check_is_free(self, api_key: str | None) -> None:
        if api_key in self._sandboxes:
            raise Conflict("keys.apiKey belongs to a sandbox that already exists")

    def _tell_of(self, test: FinishedTest) -> None:
        if not test.sandbox.watch.is_rerun:
            self.on_finished_test(test)
        for recorder in self.recorders.values():
            recorder.note_test(test)

    def _set_scenario(self, blueprint: Blueprint) -> None:
        self.blueprint, self._first_key = blueprint, blueprint.scenario.keys.api_key

    def _warn_of_dropped_webhooks(self, sandbox: Sandbox) -> None:
        if not sandbox.has_warned_of_drops and (dropped := webhooks.dropped(sandbox.world)):
            sandbox.has_warned_of_drops = True
            self.on_warning(
                f"sandbox {sandbox.api_key} dropped {dropped:,} of its webhooks unsent, because its outbox "
                f"holds {webhooks.LOG_SIZE:,}. GET /_sandbox/webhooks counts these and any later ones."
            )

    def _add(self, api_key: str, secret_key: str | None, blueprint: Blueprint | None) -> Sandbox:
        if len(self._sandboxes) >= self.max_sandboxes:
            raise Conflict(
                f"the server holds its limit of {self.max_sandboxes} sandboxes; "
                "remove some or raise --max-sandboxes"
            )
        sandbox = Sandbox(api_key, secret_key, blueprint, self._world_of(blueprint))
        sandbox.strays_before = self.strays
        sandbox.watch.join(self.trial)
        self._install(api_key, sandbox)
        return sandbox

    def _world_of(self, blueprint: Blueprint | None) -> World:
        blueprint = blueprint or self.blueprint
        for keys, url in _addresses_in(blueprint).items():
            self.check_webhook_url(url, keys)
        return starts.world_of(blueprint)

    def _replace(
        self, old: Sandbox, world: World, blueprint: Blueprint | None, watch: Watch | None = None
    ) -> Sandbox:
        sandbox = Sandbox(old.api_key, old.secret_key, blueprint, world)
        if watch:
            sandbox.watch = watch
        else:
            sandbox.watch.join(self.trial)
        sandbox.signing_key, sandbox.strays_before = old.signing_key, old.strays_before
        self._install(old.api_key, sandbox)
        return sandbox

    def _install(self, api_key: str, sandbox: Sandbox | None) -> None:
        before = self._sandboxes.get(api_key)
        self._set(api_key, sandbox)
        self.keeper.replace(api_key, sandbox, undo=lambda: self._set(api_key, before))

    def _set(self, api_key: str, sandbox: Sandbox | None) -> None:
        if sandbox is None:
            del self._sandboxes[api_key]
            return
        self._sandboxes[api_key] = sandbox
        # With no secret of its own, a sandbox signs with the scenario's until a request shows it another.
        sandbox.signing_key = sandbox.signing_key or self.blueprint.scenario.keys.secret_key
        if sandbox.world.deliveries:
            self.on_webhook(sandbox)


def _addresses_in(blueprint: Blueprint) -> dict[tuple[str, ...], str]:
    """A snapshot's coupon engine is neither trusted nor refused, because an app's PUT may have set it."""
    addresses = blueprint.scenario.program.addresses
    return {keys: url for keys, url in addresses.items() if not blueprint.snapshot or keys == ("webhookUrl",)}
