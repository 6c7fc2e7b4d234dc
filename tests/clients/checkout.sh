#!/bin/sh
# A checkout with curl: hold, order, balance.
set -eu

call() {
  path=$1; shift
  curl -sS --fail "$GAMEBALL_BASE_URL/api/v4.0/integrations$path" -H "Content-Type: application/json" \
    -H "apikey: $GAMEBALL_API_KEY" -H "secretkey: $GAMEBALL_SECRET_KEY" "$@"
}

hold=$(call /transactions/hold -d '{"customerId": "alice", "transactionTime": "2026-03-25", "amountToHold": 10}' |
  sed 's/.*"holdReference":"\([^"]*\)".*/\1/')
call /orders -d '{"customerId": "alice", "orderId": "order-1", "orderDate": "2026-03-25", "totalPaid": 90,
  "redemption": {"pointsHoldReference": "'"$hold"'"}}' >/dev/null
call /customers/alice/balance
