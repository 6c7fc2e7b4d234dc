"""Two v1 reads of the vendor's widget, which shops also call themselves."""

from pydantic import Field

from mockserver.api.declaration import Keys, operation
from mockserver.api.models import Figure, Query, Reply
from mockserver.formats.fields import Id
from mockserver.loyalty import customers
from mockserver.loyalty.account import Account
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.errors import UnknownCustomer
from mockserver.loyalty.records import Customer
from mockserver.sandbox.journal import Notes

_UNKNOWN_PLAYER = 101


class PlayerQuery(Query):
    takes_loose_types = True

    customer_id: Id = Field(alias="playerUniqueId")

    def player(self, account: Account, notes: Notes) -> Customer | None:
        customer = customers.look_up(account, Identity(self.customer_id))
        notes.reason = None if customer else str(UnknownCustomer())
        return customer


class Envelope(Reply):
    """These routes report an unknown player inside a 200."""

    success: bool = True
    error_msg: str | None = None
    error_code: int = 0
    live_mode: bool = False


class WidgetPoints(Reply):
    points_balance: int
    pending_points: int
    points_value: Figure
    currency: str


class DefaultRedemptionRule(Reply):
    redemption_factor: Figure


class WidgetBalance(Reply):
    balance: WidgetPoints
    default_redemption_rule: DefaultRedemptionRule


class BalanceEnvelope(Envelope):
    response: WidgetBalance | None


class WidgetLevel(Reply):
    name: str
    level_order: int
    icon_path: str | None = None


class PlayerInfo(Reply):
    level: WidgetLevel | None


class WidgetPlayer(Reply):
    player_info: PlayerInfo


class PlayerEnvelope(Envelope):
    response: WidgetPlayer | None


@operation("GET", "/api/v1.0/Bots/Balance", keys=Keys.API_KEY)
def get_widget_balance(account: Account, query: PlayerQuery, notes: Notes) -> BalanceEnvelope:
    """Read a customer's points, and the value of one."""
    if (customer := query.player(account, notes)) is None:
        return BalanceEnvelope(
            response=None, success=False, error_msg=notes.reason, error_code=_UNKNOWN_PLAYER
        )
    programme, wallet = account.programme, account.wallets[customer.number]
    points = WidgetPoints(
        points_balance=wallet.total,
        pending_points=wallet.pending,
        points_value=programme.redemption.value_of(wallet.total),
        currency=programme.currency,
    )
    rule = DefaultRedemptionRule(redemption_factor=programme.redemption.redemption_factor)
    return BalanceEnvelope(response=WidgetBalance(balance=points, default_redemption_rule=rule))


@operation("GET", "/api/v1.0/Bots/PlayerInfo", keys=Keys.API_KEY)
def get_widget_player(account: Account, query: PlayerQuery, notes: Notes) -> PlayerEnvelope:
    """Read a customer's tier."""
    if (customer := query.player(account, notes)) is None:
        return PlayerEnvelope(
            response=None, success=False, error_msg=notes.reason, error_code=_UNKNOWN_PLAYER
        )
    tier = account.standings[customer.number].tier
    level = WidgetLevel(name=tier, level_order=account.programme.tiers.order_of(tier)) if tier else None
    return PlayerEnvelope(response=WidgetPlayer(player_info=PlayerInfo(level=level)))
