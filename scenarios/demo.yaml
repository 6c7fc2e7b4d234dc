# yaml-language-server: $schema=scenario.schema.json
# The default scenario: enough to try a checkout. One point for each dollar, each worth ten cents.
program:
  cashback:
    rules:
      - {tier: Gold, rewardWalletFactor: 2}
  redemption:
    rules:
      - {id: 1, pointsToRedeem: 100, coupon: {name: $10 off, type: fixed, value: 10, expiryAfter: 30}}
      - {id: 2, pointsToRedeem: 50, coupon: {name: Free shipping, type: shipping}}
  tiers:
    levels:
      - {name: Basic, minProgress: 0}
      - {name: Gold, minProgress: 5000, entryPoints: 250}
  campaigns:
    - {id: 1, name: Triple points on coffee, multiplier: 3, collections: [coffee]}
    - {id: 2, name: Write a review, event: write_review, points: 25, maxAchievement: -1}

customers:
  - {customerId: alice, email: alice@example.com, points: 1000, customerAttributes: {displayName: Alice}}
  - {customerId: bob, mobile: +15550100, points: 5000, tier: Gold, customerAttributes: {displayName: Bob}}
  - {customerId: carol}

coupons:
  - {code: WELCOME10, type: percentage, value: 10, limitPerCustomer: 1}
  - {code: SAVE20, type: fixed, value: 20, minOrderValue: 100}
  - {code: FREESHIP, type: shipping, expiryDate: +365d}
  - {code: BOB5, type: fixed, value: 5, customerId: bob, usageLimit: 1}

holds:
  - {holdReference: demo-hold, customerId: bob, points: 200}

locks:
  - {lockReference: demo-lock, customerId: bob, coupons: [BOB5]}
