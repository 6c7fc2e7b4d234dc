"""Events, and the preview of what they would be rewarded with."""

from itertools import chain, islice
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from mockserver.api.coupon_names import COUPON_NAMES
from mockserver.api.declaration import Keys, operation
from mockserver.api.models import Figure, Identified, LocalTime, Reply, Success
from mockserver.audit import vendor_rules
from mockserver.audit.findings import Finding
from mockserver.formats.fields import FreeForm, Id
from mockserver.formats.limits import MAX_LIST_ITEMS
from mockserver.loyalty import events, registration
from mockserver.loyalty.account import Account
from mockserver.loyalty.basket import percentage
from mockserver.loyalty.events import Event, Outcome
from mockserver.sandbox.journal import Notes

RewardType = Literal["Points", "Coupon"]
Reason = Literal["Rewarded", "NonPointsReward", "ProgressOnly", "NoMatchingConditions"]

_REVIEW = {"customerId": "alice", "events": {"write_review": {"rating": 5}}}


def _one_too_many_at_most(events: Any) -> Any:
    """Pydantic would list the mistakes in every entry before it counts them."""
    return dict(islice(events.items(), MAX_LIST_ITEMS + 1)) if isinstance(events, dict) else events


Events = Annotated[
    dict[Id, FreeForm | None],
    Field(min_length=1, max_length=MAX_LIST_ITEMS),
    BeforeValidator(_one_too_many_at_most),
]


def events_in(sent: Events) -> list[Event]:
    return [Event(name, metadata or {}) for name, metadata in sent.items()]


class EventsRequest(Identified):
    events: Events

    def each(self) -> list[Event]:
        return events_in(self.events)


class EventsPreviewRequest(EventsRequest):
    def advice(self, account: Account | None) -> list[Finding]:
        return vendor_rules.on_customer_id(self.customer_id)


class ProgressPreview(Reply):
    current_percentage: Figure
    would_be_percentage: Figure
    completion_reward_points: int | None
    completion_reward_type: RewardType


class CampaignPreview(Reply):
    campaign_id: int
    campaign_name: str
    campaign_end_date: LocalTime | None
    eligible: bool
    reason: Reason
    reward_type: RewardType
    reward_points: int | None
    coupon_type: str | None
    coupon_value: Figure | None
    points: int
    times_achieved: int
    progress: ProgressPreview | None

    @classmethod
    def of(cls, account: Account, outcome: Outcome) -> CampaignPreview:
        campaign, points, coupon = outcome.campaign, outcome.reward.points, outcome.reward.coupon
        reward_type: RewardType = "Coupon" if coupon else "Points"
        reason: Reason = "NoMatchingConditions"
        progress = None
        if outcome.rewarded:
            reason = "NonPointsReward" if coupon else "Rewarded"
        elif outcome.after:
            reason = "ProgressOnly"
            progress = ProgressPreview(
                current_percentage=percentage(campaign.completion(outcome.before)),
                would_be_percentage=percentage(campaign.completion(outcome.after)),
                completion_reward_points=points,
                completion_reward_type=reward_type,
            )
        return cls(
            campaign_id=campaign.id,
            campaign_name=campaign.name,
            campaign_end_date=campaign.dates(account.now)[1],
            eligible=outcome.matched,
            reason=reason,
            reward_type=reward_type,
            reward_points=points,
            coupon_type=COUPON_NAMES[coupon.type].in_preview if coupon else None,
            coupon_value=coupon.value if coupon else None,
            points=outcome.points,
            times_achieved=outcome.rewarded,
            progress=progress,
        )


class EventRewards(Reply):
    event_name: str
    valid: bool = True
    invalid_reason: str | None = None
    total_points: int
    campaigns: list[CampaignPreview]

    @classmethod
    def of(cls, account: Account, name: str, outcomes: list[Outcome]) -> EventRewards:
        campaigns = [CampaignPreview.of(account, outcome) for outcome in outcomes]
        return cls(event_name=name, total_points=sum(each.points for each in campaigns), campaigns=campaigns)


class EventsPreview(Reply):
    customer_id: str
    total_points: int
    events: list[EventRewards]


@operation("POST", "/events", keys=Keys.API_KEY, example=_REVIEW)
def send_events(account: Account, body: EventsRequest) -> Success:
    """Report what a customer did, for campaigns to reward."""
    registration.report(account, body.identity, body.each())
    return Success(message="Events received successfully")


@operation("POST", "/events/reward-preview", keys=Keys.API_KEY, example=_REVIEW)
def preview_event_rewards(
    account: Account, body: EventsPreviewRequest, notes: Notes | None = None
) -> EventsPreview:
    """Show what events would be rewarded with."""
    sent = body.each()
    outcomes = events.preview(account, body.identity, sent)
    rewards = [EventRewards.of(account, event.name, each) for event, each in zip(sent, outcomes, strict=True)]
    if notes:
        notes.previewed = list(chain(*outcomes))
    return EventsPreview(
        customer_id=body.customer_id, total_points=sum(each.total_points for each in rewards), events=rewards
    )
