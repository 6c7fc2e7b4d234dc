"""The v3 operations that are built. Every other v3 route answers 501."""

from mockserver.api.declaration import select_endpoints
from mockserver.api.v3 import (
    actions,
    batches,
    configuration,
    leaderboard,
    ledger,
    notifications,
    orders,
    players,
    progress,
    transactions,
)
from mockserver.api.v3.declaration import DECLARED

OPERATIONS = select_endpoints(
    [
        players,
        progress,
        orders,
        transactions,
        ledger,
        actions,
        batches,
        notifications,
        leaderboard,
        configuration,
    ],
    DECLARED,
)
