$schema: scenario.schema.json
version: 1
keys: {apiKey: sandbox-api-key, secretKey: sandbox-secret-key}
clock: {start: 2026-04-01, frozen: true}
seed: 7
program:
  dialect: observed
  currency: EUR
  pointsName: Beans
  cashback:
    enabled: true
    rewardWalletFactor: 10
    amountRewardThreshold: 5
    rewardRankFactor: 1
    excludeTax: true
    excludeShipping: true
    returnWindowDays: 14
    rounding: unit
    rules:
      - {tier: Gold, rewardWalletFactor: 15}
      - {collection: tea, rewardWalletFactor: 20}
      - {tier: Gold, merchant: airport, rewardWalletFactor: 25}
  redemption:
    redemptionFactor: 0.05
    holdMinutes: 30
    rules:
      - id: 1
        pointsToRedeem: 100
        isActive: true
        coupon:
          <<: &terms
            type: percentage
            value: 10
            name: Ten off
            usageLimit: 3
            limitPerCustomer: 2
            capping: 50
            minReward: 1
            minOrderValue: 20
            entitledProductIds: [mug]
            entitledVariantIds: [mug-blue]
            entitledCollectionIds: [tea]
            entitledMerchantIds: [airport]
            combinesWith: {orderDiscounts: true, productDiscounts: true, shippingDiscounts: false}
          expiryAfter: 30
          codePrefix: TEN-
          url: https://example.com/{code}
          pin: 0042
  pointsExpiryDays: 365
  couponLockMinutes: 20
  couponLocks: perUse
  otp: {enabled: true, minutes: 3, code: 123456}
  requireHash: true
  channelMerging: mobile
  rewardGuests: true
  highSecurity: true
  rateLimits: true
  strictOrders: true
  tiers:
    by: score
    levels:
      - {name: Basic, minProgress: 0}
      - {name: Gold, minProgress: 1000, entryPoints: 50}
  campaigns:
    - id: 1
      name: Double on tea
      description: For Gold, in spring
      tiers: [Gold]
      startDate: -1d
      endDate: 2026-06-01T00:00:00Z
      multiplier: 2
      collections: [tea]
      skus: [007]
    - id: 2
      name: Reviews
      event: write_review
      where: {stars: {between: [4, 5]}, words: {atLeast: 10}, text: {contains: tea}, shop: {equals: web}, lang: en}
      times: 2
      points: 30
      maxAchievement: -1
    - {id: 3, name: Welcome, event: sign_in, coupon: *terms}
  webhookUrl: null
  botMainColor: "#112233"
customers:
  - customerId: ann
    email: ann@example.com
    mobile: +15550100
    points: 1000
    tier: Gold
    guest: false
    isActive: true
    tags: [vip]
    customerAttributes:
      displayName: Ann
      firstName: Ann
      lastName: Example
      email: ann@example.com
      mobile: +15550100
      gender: F
      dateOfBirth: 1990-01-02
      joinDate: 2025-01-01
      country: NO
      city: Oslo
      zip: 0150
      preferredLanguage: en
      source: web
      channel: pos
      utms: [{source: mail}]
      devices: [{os: ios}]
      paymentMethods: [card]
      custom: {size: 42}
coupons:
  - {<<: *terms, code: ANN10, customerId: ann, startDate: -1h, expiryDate: +30d}
holds:
  - {holdReference: pinned-hold, customerId: ann, points: 100}
locks:
  - {lockReference: pinned-lock, customerId: ann, coupons: [ANN10]}
faults:
  - {path: /payments, method: POST, times: 2, code: 2001, status: 409, delayMs: 1}
  - {path: /events, times: null, drop: after}
