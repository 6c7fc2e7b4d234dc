clock: {start: 2026-04-01, frozen: true}
states:
  alice has 500 points:
    customers: [{customerId: alice, points: 500}]
  SAVE20 exists:
    coupons: [{code: SAVE20, type: fixed, value: 20}]
  the API key has been revoked:
    keys: {apiKey: another-key}
