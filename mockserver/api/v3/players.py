"""Players, which v4 calls customers: their profiles, balances, tags and events."""

from collections.abc import Sequence
from typing import Any

from pydantic import Field

from mockserver.api.declaration import Keys
from mockserver.api.models import Figure, Reply
from mockserver.api.resources import customers as v4
from mockserver.api.resources.events import EventsRequest
from mockserver.api.v3.declaration import twin_of
from mockserver.api.v3.models import Done, OfPlayer
from mockserver.formats.fields import FreeForm, Name, Text
from mockserver.loyalty import customers, events, registration
from mockserver.loyalty.account import Account
from mockserver.loyalty.events import Event
from mockserver.loyalty.records import Customer

_THE_PLAYER = {"playerUniqueId": "$request.body#/playerUniqueId"}


class SentAttributes(v4.Attributes):
    # Segment copies the whole request into the attributes.
    added_by_sdks = frozenset({"playerUniqueId", "referrerCode", "levelOrder", "deviceToken"})

    guest: object = Field(None, exclude=True, description="true is the same as the request's own guest.")
    tags: Text | None = Field(None, description="Separated by commas, and added to the player's.")
    community: Name | None = None
    player_custom_attributes: FreeForm | None = Field(None, description="Merged into custom.")


class PlayerRequest(OfPlayer, v4.CustomerRequest):
    added_by_sdks = OfPlayer.added_by_sdks | v4.CustomerRequest.added_by_sdks

    customer_attributes: SentAttributes | None = Field(None, alias="playerAttributes")
    player_custom_attributes: FreeForm | None = Field(None, description="Merged into custom.")

    def save(self, account: Account, followed_by: Sequence[Event] = ()) -> Customer:
        sent = self.customer_attributes or SentAttributes()
        attributes = sent.stored()
        tags = v4.split_tags(attributes.pop("tags", ""))
        if custom := (self.player_custom_attributes or {}) | attributes.pop("playerCustomAttributes", {}):
            attributes["custom"] = custom | attributes.get("custom", {})
        return registration.save(
            account,
            self.identity,
            attributes,
            guest=bool(self.guest) or sent.guest is True,
            referrer_code=self.referrer_code,
            added_tags=tags,
            followed_by=followed_by,
        )


class PlayerEvents(OfPlayer, EventsRequest):
    pass


class PlayerAttributes(Reply):
    display_name: str | None = None
    first_name: str | None = None
    last_name: str | None = None
    mobile: str | None
    email: str | None
    gender: str | None = None
    date_of_birth: str | None = None
    join_date: str
    tags: str = Field(description="Separated by commas.")
    community: str | None = None
    custom: dict[str, Any] = Field(default_factory=dict)


class Benefits(Reply):
    score_entry_reward: int = 0
    points_entry_reward: int
    level_discount: Figure = 0
    discount_capping: Figure = 0


class Level(Reply):
    name: str
    description: str | None = None
    level_order: int
    icon_path: str | None = None
    benefits: Benefits

    @classmethod
    def of(cls, account: Account, customer: Customer) -> Level | None:
        tiers = account.programme.tiers
        if not (order := tiers.order_of(account.standings[customer.number].tier)):
            return None
        tier = tiers.levels[order - 1]
        return cls(
            name=tier.name, level_order=order, benefits=Benefits(points_entry_reward=tier.entry_points)
        )


class Balance(Reply):
    points_balance: int = Field(description="With pending and held points.")
    points_value: Figure
    pending_points: int
    pending_points_value: Figure
    currency: str
    points_name: str

    @classmethod
    def of(cls, account: Account, customer: Customer) -> Balance:
        programme, wallet = account.programme, account.wallets[customer.number]
        return cls(
            points_balance=wallet.total,
            points_value=programme.redemption.value_of(wallet.total),
            pending_points=wallet.pending,
            pending_points_value=programme.redemption.value_of(wallet.pending),
            currency=programme.currency,
            points_name=programme.points_name,
        )


class Player(Reply):
    player_unique_id: str
    referral_code: str
    referral_link: str
    dynamic_referral_link: str | None = None
    player_attributes: PlayerAttributes
    level: Level | None
    balance: Balance


@twin_of(
    "save_customer",
    route="POST /player",
    keys=Keys.API_KEY,
    reply="documented",
    example={"playerUniqueId": "erin", "playerAttributes": {"displayName": "Erin", "tags": "new"}},
    links=dict.fromkeys(("get_player", "get_player_balance", "attach_player_tags"), _THE_PLAYER),
)
def save_player(account: Account, body: PlayerRequest) -> v4.CustomerCreated:
    """Create a player, or update the fields that are sent."""
    return v4.CustomerCreated(gameball_id=body.save(account).number)


@twin_of(
    "get_customer_details",
    "get_tier_progress",
    "get_balance",
    route="GET /player/{playerUniqueId}",
    keys=Keys.API_KEY,
    reply="partly documented",
)
def get_player(account: Account, player_unique_id: str) -> Player:
    """Read a player, with their level and balance."""
    customer = customers.by_id_or_merging_key(account, player_unique_id)
    events.check_in(account, customer)
    attributes = v4.attributes_of(account, customer) | {"tags": ",".join(customer.tags)}
    return Player(
        player_unique_id=customer.customer_id,
        referral_code=customers.referral_code(customer),
        referral_link=customers.referral_link(customer),
        player_attributes=PlayerAttributes(**attributes),
        level=Level.of(account, customer),
        balance=Balance.of(account, customer),
    )


@twin_of("get_balance", route="GET /player/{playerUniqueId}/balance", keys=Keys.BOTH, reply="documented")
def get_player_balance(account: Account, player_unique_id: str) -> Balance:
    """Read a player's points."""
    return Balance.of(account, customers.by_id_or_merging_key(account, player_unique_id))


@twin_of(
    "attach_tags",
    route="POST /player/{playerUniqueId}/tags",
    keys=Keys.API_KEY,
    reply="ours",
    example={"tags": "vip,newsletter"},
)
def attach_player_tags(account: Account, player_unique_id: str, body: v4.TagsRequest) -> Done:
    """Add tags to a player."""
    customers.retag(account, customers.by_id_or_merging_key(account, player_unique_id), added=body.split())
    return Done()


@twin_of(
    "remove_tags",
    route="DELETE /player/{playerUniqueId}/tags",
    keys=Keys.API_KEY,
    reply="ours",
    example={"tags": "newsletter"},
)
def detach_player_tags(account: Account, player_unique_id: str, body: v4.TagsRequest) -> Done:
    """Take tags off a player."""
    customers.retag(account, customers.by_id_or_merging_key(account, player_unique_id), removed=body.split())
    return Done()


@twin_of(
    "send_events",
    route="POST /event",
    keys=Keys.API_KEY,
    reply="ours",
    example={"playerUniqueId": "alice", "events": {"write_review": {"rating": 5}}},
)
def send_player_events(account: Account, body: PlayerEvents) -> Done:
    """Report what a player did, for campaigns to reward."""
    registration.report(account, body.identity, body.each())
    return Done()
