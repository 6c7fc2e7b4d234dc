"""A checkout through the vendor's own Python SDK, changed only in its base URL and keys."""

import json
import os

import gameball

gameball.constants.api_base = os.environ["GAMEBALL_BASE_URL"] + "/api/v3.0/"
gameball.api_key = os.environ["GAMEBALL_API_KEY"]
gameball.transaction_key = os.environ["GAMEBALL_SECRET_KEY"]


def done(reply):
    """The SDK returns a refusal, and does not raise it."""
    if isinstance(reply, Exception):
        raise reply
    return reply


attributes = gameball.playerAttributes(display_name="Alice", tags="vip,new")
done(gameball.initialize_player(gameball.playerObject("alice", attributes)))
done(gameball.detach_tags("alice", "new"))
done(gameball.send_event(gameball.eventObject("alice", {"view_cart": {"items": 2}})))

abandoned = done(gameball.hold_points("alice", 30))
done(gameball.reverse_hold(abandoned["holdReference"]))
hold = done(gameball.hold_points("alice", 10))["holdReference"]
order = gameball.orderObject("alice", "A-1", None, 120, 110, total_discount=10, hold_reference=hold)
order.add_lineItem(gameball.lineItem("mug", "mug-blue", "Mug", ["home"], None, None, None, None, 2))
done(gameball.send_order(order))
repeated = gameball.send_order(order)

done(gameball.refund("alice", "R-1", "A-1", amount=30))
done(gameball.reward_points(gameball.rewardObject("alice", 25, "C-1")))
done(gameball.redeem_points("alice", "S-1", redeemed_amount=2))
done(gameball.manual_transaction("alice", "M-1", "support", "Goodwill", points=5))

player, balance = done(gameball.get_player_info("alice")), done(gameball.get_player_balance("alice"))
report = {
    "tags": player["playerAttributes"]["tags"],
    "repeated": json.loads(repeated.http_body)["code"],
}
print(json.dumps(report | balance))
