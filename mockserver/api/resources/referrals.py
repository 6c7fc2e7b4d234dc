"""Referrals: a customer's friends, checking a code, and the programme's steps."""

from bisect import bisect_right
from typing import Annotated, Any, Literal

from pydantic import Field

from mockserver.api.declaration import Keys, operation
from mockserver.api.models import OMITTED_IF_NONE, PageSize, Query, Reply, UtcTime
from mockserver.api.reward_models import CouponReward
from mockserver.formats.fields import Count, Id, Name
from mockserver.loyalty import customers, referrals
from mockserver.loyalty.account import Account
from mockserver.loyalty.conditions import Where
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.programme.referrals import ReferralStep
from mockserver.loyalty.reward_terms import Reward


class FriendsQuery(Query):
    start_after: Count = Field(0, description="The gameballId of the last friend on the page before.")
    limit: PageSize = 50


class Friend(Reply):
    customer_id: str
    display_name: str | None
    email: str | None
    mobile_number: str | None
    join_date: UtcTime
    status: Literal["Active", "Pending"]


class FriendsPage(Reply):
    referred_friends: list[Friend]
    count: int
    has_more: bool


class FriendsCount(Reply):
    count: int
    total_pending: int
    total_active: int


class CodeQuery(Query):
    referrer_code: Id
    for_customer_id: Name | None = None


class CodeValidity(Reply):
    is_valid: bool


class EventCondition(Reply):
    name: str
    operator: str
    value: str

    @classmethod
    def first_of(cls, where: Where) -> EventCondition | None:
        tests = ((key, *test) for key, condition in where.items() for test in condition.tests_as_text())
        return next((cls(name=key, operator=name, value=operand) for key, name, operand in tests), None)


class StepReward(Reply):
    score: int
    point: int
    coupon: CouponReward | None


class ExtraStepReward(StepReward):
    for_every: int


class ReferrersReward(StepReward):
    extra_reward: ExtraStepReward | None


class StepTerms(Reply):
    event_name: str | None = None
    event_meta_data: EventCondition | None = None
    friend_reward: StepReward | None = None
    customer_reward: ReferrersReward | None = None


class Step(StepTerms):
    step_name: str | None


class ReferralConfiguration(StepTerms):
    referral_method: Literal["CustomerOnly", "CustomerAndFriend"] | None = None
    steps: Annotated[list[Step] | None, OMITTED_IF_NONE] = Field(None, description="If there are several.")


@operation("GET", "/customers/{customerId}/referrals", keys=Keys.BOTH)
def list_referrals(account: Account, customer_id: str, query: FriendsQuery) -> FriendsPage:
    """Page through the friends whom a customer has referred, oldest first."""
    numbers = account.referral_index[customers.named(account, customer_id).number]
    start = bisect_right(numbers, query.start_after)
    end = start + query.limit
    friends = [
        Friend(
            customer_id=friend.customer_id,
            display_name=customers.display_name(friend),
            email=friend.email,
            mobile_number=friend.mobile,
            join_date=friend.joined_at,
            status="Active" if account.referrals[friend.number].is_active else "Pending",
        )
        for friend in map(account.customers.__getitem__, numbers[start:end])
    ]
    return FriendsPage(referred_friends=friends, count=len(friends), has_more=end < len(numbers))


@operation("GET", "/customers/{customerId}/referrals/count", keys=Keys.BOTH)
def count_referrals(account: Account, customer_id: str) -> FriendsCount:
    """Count the friends whom a customer has referred."""
    number = customers.named(account, customer_id).number
    count, active = len(account.referral_index[number]), len(account.referral_index[number, "active"])
    return FriendsCount(count=count, total_pending=count - active, total_active=active)


@operation("GET", "/referrals/validate", keys=Keys.API_KEY)
def validate_referrer_code(account: Account, query: CodeQuery) -> CodeValidity:
    """Check that a referral code belongs to an active customer, and not to the one who is using it."""
    friend = customers.look_up(account, Identity(query.for_customer_id))
    return CodeValidity(is_valid=referrals.referrer_for(account, query.referrer_code, friend) is not None)


@operation("GET", "/configurations/referrals", keys=Keys.API_KEY)
def get_referrals_configuration(account: Account) -> ReferralConfiguration:
    """Read what a friend must do last, and the rewards for it. With several steps, each is listed too."""
    steps = account.programme.referrals.steps
    if not steps:
        return ReferralConfiguration()
    return ReferralConfiguration(
        **_terms_of(steps[-1]),
        referral_method="CustomerAndFriend" if steps[-1].friend_reward else "CustomerOnly",
        steps=[Step(step_name=step.name, **_terms_of(step)) for step in steps] if len(steps) > 1 else None,
    )


def _terms_of(step: ReferralStep) -> dict[str, Any]:
    friend, extra = step.friend_reward, step.extra_reward
    return {
        "event_name": step.event,
        "event_meta_data": EventCondition.first_of(step.where),
        "customer_reward": ReferrersReward(
            **_figures_of(step.customer_reward),
            extra_reward=extra and ExtraStepReward(for_every=extra.for_every, **_figures_of(extra)),
        ),
        "friend_reward": friend and StepReward(**_figures_of(friend)),
    }


def _figures_of(reward: Reward) -> dict[str, Any]:
    coupon = reward.coupon and CouponReward.of(reward.coupon)
    return {"score": reward.score, "point": reward.points or 0, "coupon": coupon}
