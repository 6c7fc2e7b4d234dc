"""A checkout with the SDK that openapi-python-client generates: hold, order, balance."""

import json
import os
from datetime import UTC, datetime

from sdk import Client
from sdk.api.holds import hold_points
from sdk.api.orders import track_order
from sdk.api.progress import get_balance
from sdk.models import HoldRequest, OrderRequest, Redemption

keys = {"apikey": os.environ["GAMEBALL_API_KEY"], "secretkey": os.environ["GAMEBALL_SECRET_KEY"]}
now = datetime.now(UTC)

with Client(os.environ["GAMEBALL_BASE_URL"], headers=keys) as client:
    hold = hold_points.sync(
        client=client, body=HoldRequest(customer_id="alice", transaction_time=now, amount_to_hold=10)
    )
    redemption = Redemption(points_hold_reference=hold.hold_reference)
    order = OrderRequest(
        customer_id="alice", order_id="order-1", order_date=now, total_paid=90, redemption=redemption
    )
    track_order.sync(client=client, body=order)
    print(json.dumps(get_balance.sync("alice", client=client).to_dict()))
