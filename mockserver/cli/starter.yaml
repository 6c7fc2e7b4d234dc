# A gameball-sandbox scenario. Every key is optional, and `gameball-sandbox check` finds mistakes.
version: 1

keys: {apiKey: sandbox-api-key, secretKey: sandbox-secret-key}

# With a start time and a frozen clock, the same requests always get the same replies.
clock: {start: null, frozen: false}

program:
  currency: USD
  cashback:
    rewardWalletFactor: 1       # this many points...
    amountRewardThreshold: 1    # ...for each of this amount paid
    returnWindowDays: 0         # for how long new points stay pending
    rules:
      - {tier: Gold, rewardWalletFactor: 2}
  redemption:
    redemptionFactor: 0.1       # the value of one point
    holdMinutes: 10
    rules:                      # coupons that points can buy
      - {id: 1, pointsToRedeem: 100, coupon: {type: fixed, value: 10, expiryAfter: 30}}
  tiers:
    by: spend                   # or points, orders, score
    levels:
      - {name: Basic, minProgress: 0}
      - {name: Gold, minProgress: 1000, entryPoints: 100}
  campaigns:
    # A date may be relative to the sandbox's start, so that it never goes stale.
    - {id: 1, name: Double points on shoes, multiplier: 2, collections: [shoes], endDate: +30d}
    - {id: 2, name: First review, event: write_review, points: 50}

customers:
  - {customerId: alice, email: alice@example.com, points: 1000}

coupons:
  - {code: WELCOME10, type: percentage, value: 10, limitPerCustomer: 1, expiryDate: +30d}

# Failures to provoke, such as a reply that is lost after the points were spent:
# faults:
#   - {path: /transactions/redeem, drop: after}
