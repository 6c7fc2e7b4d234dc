# yaml-language-server: $schema=scenario.schema.json
# A whole shop: tiers to climb, events to reward, coupons to buy and points that expire.
# To receive webhooks, lay a file with program.webhookUrl over it.
program:
  pointsName: Stars
  pointsExpiryDays: 365
  channelMerging: email
  cashback:
    excludeShipping: true
    rules:
      - {tier: Silver, rewardWalletFactor: 2}
      - {tier: Gold, rewardWalletFactor: 3}
  redemption:
    rules:
      - {id: 1, pointsToRedeem: 200, coupon: {name: $20 off, type: fixed, value: 20, expiryAfter: 30}}
      - {id: 2, pointsToRedeem: 80, coupon: {name: Free shipping, type: shipping, expiryAfter: 30}}
      - {id: 3, pointsToRedeem: 500, coupon: {name: 15% off, type: percentage, value: 15, capping: 75}}
  tiers:
    by: spend
    levels:
      - {name: Bronze, minProgress: 0}
      - {name: Silver, minProgress: 500, entryPoints: 100}
      - {name: Gold, minProgress: 2000, entryPoints: 500}
  campaigns:
    - {id: 1, name: Complete your profile, event: profile_completed, points: 50}
    - {id: 2, name: Double stars on shoes, multiplier: 2, collections: [shoes], endDate: +90d}
    - id: 3
      name: Every third order
      event: place_order
      where: {total_price: {atLeast: 50}}
      times: 3
      maxAchievement: -1
      coupon: {name: Thank you, type: shipping, expiryAfter: 60}
    - id: 4
      name: Good reviews
      event: write_review
      where: {rating: {between: [4, 5]}}
      points: 20
      maxAchievement: 5

customers:
  - {customerId: regular, email: regular@example.com, points: 750, tier: Silver}

coupons:
  - {code: WELCOME10, type: percentage, value: 10, limitPerCustomer: 1}
