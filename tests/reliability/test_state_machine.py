"""Random checkouts against a real server with `--db`, compared after each step with the model."""

import itertools
from functools import partial

import httpx
import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from tests.reliability import members, model
from tests.support import FROZEN, error, line, ok

COUPON_LIMIT = 2
STARTING_POINTS = 20
MOST_CUSTOMERS = 3
SCENARIO = {
    "clock": FROZEN,
    "program": {
        "redemption": {"redemptionFactor": 1},
        "pointsExpiryDays": model.LIFETIME // model.DAY,
        "tiers": {
            "deductRefunds": True,
            "expiryMonths": members.TIER_MONTHS,
            "levels": [
                dict(zip(("name", "minProgress", "entryPoints"), each, strict=True)) for each in members.TIERS
            ],
        },
        "referrals": {
            "steps": [
                {
                    "event": "place_order",
                    "where": {"total_paid": {"atLeast": members.QUALIFYING_ORDER}},
                    "customerReward": {"points": members.REFERRERS_POINTS},
                    "friendReward": {"points": members.FRIENDS_POINTS},
                }
            ]
        },
    },
    "customers": [{"customerId": "ann", "points": STARTING_POINTS}],
    "coupons": [{"code": "TWICE", "usageLimit": COUPON_LIMIT}],
}

amounts = st.integers(1, 30)
picks = st.integers(0, 99)
losses = st.sampled_from([None, None, "before", "after"])


class Checkout(RuleBasedStateMachine):
    def __init__(self, servers):
        super().__init__()
        self.servers = servers
        self.shop.sandbox.reset()
        self.me = members.Member(name="ann")  # The customer at the checkout.
        self.me.reward(STARTING_POINTS)
        self.everyone = [self.me]
        self.ids = (f"id-{number}" for number in itertools.count())
        self.references = []
        self.coupon_uses = 0
        self.lock, self.locked_by, self.locked_until = None, None, 0
        self.steps_since_restart = 0

    @property
    def shop(self):
        return self.servers.current.shop

    @property
    def who(self):
        return {"customerId": self.me.name}

    @initialize()
    def refer_a_first_friend(self):
        self.refer_a_friend()

    @precondition(lambda self: len(self.everyone) < MOST_CUSTOMERS)
    @rule()
    def refer_a_friend(self):
        friend = members.Member(name=f"friend-{len(self.everyone)}", now=self.me.now, referrer=self.me)
        code = self.shop.get(f"/customers/{self.me.name}")["referralCode"]
        ok(self.shop.post("/customers", customerId=friend.name, referrerCode=code))
        self.me.friends.append(friend)
        self.everyone.append(friend)
        self.me = friend

    @rule(pick=picks)
    def serve_someone_else(self, pick):
        self.me = self.everyone[pick % len(self.everyone)]

    def refused(self, call, expected):
        before = self.shop.sandbox.snapshot()
        assert error(call()) == expected
        assert self.shop.sandbox.snapshot() == before

    def accepted(self, call, loss):
        """Make a call as a careful client does: if the reply is lost, again with the same id."""
        if loss:
            self.shop.sandbox.add_fault("*", drop=loss)
            with pytest.raises(httpx.TransportError):
                call()
        if loss != "after":
            ok(call())
        self.refused(call, (422, 9004))

    @property
    def is_locked(self):
        return self.me.now < self.locked_until

    @rule(
        paid=amounts, window=st.integers(0, 2), pick=st.none() | picks, with_coupon=st.booleans(), loss=losses
    )
    def order(self, paid, window, pick, with_coupon, loss):
        order_id = next(self.ids)
        reference = (
            self.references[-1 - pick % len(self.references)]
            if pick is not None and self.references
            else None
        )
        redemption = {"pointsHoldReference": reference}
        if with_coupon:
            redemption |= {
                "couponCodes": ["TWICE"],
                "couponsLockReference": self.lock if self.is_locked and self.locked_by is self.me else None,
            }

        def call():
            fields = {"redemption": redemption, "cashbackConfigurations": {"returnWindow": window}}
            lines = [line(1, paid, sku="unit")]
            return self.shop.order(paid, orderId=order_id, lineItems=lines, **fields, **self.who)

        if reference and reference not in self.me.holds:
            self.refused(call, (404, 9006))
        elif with_coupon and (
            self.coupon_uses == COUPON_LIMIT or (self.is_locked and self.locked_by is not self.me)
        ):
            self.refused(call, (400, 4000))
        else:
            self.accepted(call, loss)
            spent = self.me.spend_hold(reference) if reference else []
            self.me.order(order_id, paid, window, spent)
            if with_coupon:
                self.coupon_uses, self.locked_until = self.coupon_uses + 1, 0

    @rule(count=amounts)
    def hold(self, count):
        if count > self.me.balances()[1]:
            self.refused(lambda: self.shop.hold(pointsToHold=count, **self.who), (422, 9008))
        else:
            reference = self.shop.held(count, **self.who)["pointsHoldReference"]
            assert reference not in self.references
            self.references.append(reference)
            self.me.hold(reference, count)

    @precondition(lambda self: self.references)
    @rule(pick=picks)
    def release(self, pick):
        reference = self.references[-1 - pick % len(self.references)]
        if holder := next((each for each in self.everyone if reference in each.holds), None):
            ok(self.shop.api.delete(f"/transactions/hold/{reference}"))
            holder.release(reference)
        else:
            self.refused(lambda: self.shop.api.delete(f"/transactions/hold/{reference}"), (404, 9006))

    @rule(count=amounts, loss=losses)
    def redeem(self, count, loss):
        redeem_id = next(self.ids)

        def call():
            return self.shop.transact("redeem", transactionId=redeem_id, points=count, **self.who)

        if count > self.me.balances()[1]:
            self.refused(call, (422, 9008))
        else:
            self.accepted(call, loss)
            self.me.purchases[redeem_id] = model.Purchase(spent=self.me.take(count, "gone"))

    @property
    def refundable(self):
        return [key for key in self.me.purchases if isinstance(key, str)]

    @precondition(lambda self: self.refundable)
    @rule(pick=picks, amount=st.none() | amounts, by_line=st.booleans(), loss=losses)
    def refund(self, pick, amount, by_line, loss):
        original = self.refundable[-1 - pick % len(self.refundable)]
        purchase, fields = self.me.purchases[original], {"refundTransactionId": next(self.ids), **self.who}
        # The model does not share redeemed points out among lines.
        if by_line and purchase.cash_left and not purchase.has_spent:
            fields["lineItems"] = [{"sku": "unit", "quantity": amount}]
            members.SEEN["refund by line"] += 1
        else:
            fields["refundAmount"] = amount

        def call():
            return self.shop.refund(original, **fields)

        if purchase.cash_left or purchase.spent:
            self.accepted(call, loss)
            self.me.refund_and_demote(purchase, amount)
        else:
            self.refused(call, (422, 9001))
        rows = self.shop.get(f"/orders/{original}/transactions")["transactions"]
        for undoing, done in (("Cancel", "PaymentReward"), ("Refund", "Redemption")):
            undone, whole = (
                sum(row["equivalentPoints"] for row in rows if row["transactionType"] == kind)
                for kind in (undoing, done)
            )
            assert undone <= whole

    @rule()
    def lock_coupon(self):
        reply = ok(self.shop.validate("TWICE", lock=True, **self.who))
        assert reply["valid"] == (self.coupon_uses < COUPON_LIMIT and not self.is_locked)
        if reply["valid"]:
            self.lock, self.locked_by, self.locked_until = reply["lockReference"], self.me, self.me.now + 10

    @rule(
        minutes=st.sampled_from(
            [1, 9, 10, model.DAY - 5, model.DAY, 2 * model.DAY, 50 * model.DAY, 91 * model.DAY]
        )
    )
    def advance(self, minutes):
        self.shop.sandbox.advance(f"{minutes}m")
        for each in self.everyone:
            each.wait(minutes)

    @rule(paid=amounts)
    def preview(self, paid):
        before = self.shop.sandbox.snapshot()
        assert ok(self.shop.post("/orders/reward-preview", totalPaid=paid, **self.who))["totalPoints"] == paid
        assert self.shop.sandbox.snapshot() == before

    @rule()
    def go_astray_and_restore(self):
        snapshot = self.shop.sandbox.snapshot()
        ok(self.shop.order(50, **self.who))
        self.shop.sandbox.advance("9d")
        self.shop.sandbox.restore(snapshot)

    # A restart takes as long as a hundred other steps, so it waits until there is something to lose.
    @precondition(lambda self: self.steps_since_restart > 25)
    @rule()
    def kill_and_restart(self):
        self.servers.restart()
        self.steps_since_restart = 0

    @invariant()
    def each_balance_tier_and_referral_count_is_the_models(self):
        self.steps_since_restart += 1
        rows = self.shop.get("/transactions", limit=200)
        assert not rows["hasMore"]
        for each in self.everyone:
            balances = self.shop.points(each.name)
            assert balances == each.balances()
            own = (row for row in rows["transactions"] if row["customerId"] == each.name)
            assert balances[0] == sum(int(f"{row['direction']}{row['points']}") for row in own)
            assert self.shop.tier(each.name) == (members.TIERS[each.level][0], each.progress)
            if each.friends:
                counts = self.shop.get(f"/customers/{each.name}/referrals/count")
                pending = sum(friend.referrer is not None for friend in each.friends)
                assert (counts["count"], counts["totalPending"]) == (len(each.friends), pending)


class Servers:
    def __init__(self, start):
        self._start = start
        self.current = start()
        self.restarts = 0

    def restart(self):
        self.current.process.kill()
        self.current.stop()
        self.current = self._start()
        self.restarts += 1


@pytest.mark.parametrize("examples", [15, pytest.param(400, marks=pytest.mark.soak)])
def test_no_point_is_ever_lost(start_server, tmp_path, examples):
    servers = Servers(lambda: start_server("--quiet", "--db", tmp_path / "state.db", scenario=SCENARIO))
    options = settings(
        max_examples=examples,
        stateful_step_count=40,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(lambda: Checkout(servers), settings=options)
    assert servers.restarts


def test_a_set_walk_through_the_machine_reaches_every_change_of_tier(start_server):
    """Random runs are likely to, and this one is sure to."""
    machine, before = Checkout(Servers(lambda: start_server(scenario=SCENARIO))), members.SEEN.copy()
    order = partial(machine.order, paid=25, window=0, pick=None, with_coupon=False, loss=None)
    refund = partial(machine.refund, pick=0, amount=10, by_line=True, loss=None)
    for step in (machine.refer_a_friend, order, order, refund, partial(machine.advance, 91 * model.DAY)):
        step()
        machine.each_balance_tier_and_referral_count_is_the_models()
    assert members.SEEN - before == {
        "referral": 1,
        "promotion": 2,
        "refund by line": 1,
        "demotion by a refund": 1,
        "demotion by a review": 1,
    }
