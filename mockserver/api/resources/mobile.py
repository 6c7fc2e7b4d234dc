"""The two calls that the vendor's mobile SDKs make when they start."""

from typing import Annotated

from pydantic import ConfigDict

from mockserver.api.declaration import Keys, operation
from mockserver.api.models import Reply, Request
from mockserver.formats.fields import MANY, FreeForm
from mockserver.loyalty.account import Account


class BotSettings(Reply):
    bot_main_color: str
    gb_enabled: bool
    reward_enabled: bool


class BotSettingsEnvelope(Reply):
    response: BotSettings
    success: bool = True
    error_msg: str | None = None
    error_code: int = 0


class MobileLogs(Request):
    # The SDK writes this body, so advice about its fields would help nobody.
    model_config = ConfigDict(extra="ignore")

    context: FreeForm | None = None
    logs: Annotated[list[FreeForm], MANY] | None = None


@operation("GET", "/api/v1.0/Bots/BotSettings", keys=Keys.ALWAYS_API_KEY)
def get_bot_settings(account: Account) -> BotSettingsEnvelope:
    """Tell a mobile SDK the widget's colour, and the Magento plugin that the programme is on."""
    programme = account.programme
    settings = BotSettings(
        bot_main_color=programme.bot_main_color,
        gb_enabled=programme.is_enabled,
        reward_enabled=programme.is_enabled and programme.cashback.enabled,
    )
    return BotSettingsEnvelope(response=settings)


@operation("POST", "/mobile/logs", keys=Keys.API_KEY, example={"logs": [{"event": "sdk.init"}]})
def send_mobile_logs(account: Account, body: MobileLogs) -> None:
    """Accept a mobile SDK's diagnostics, which can then be read in the journal."""
