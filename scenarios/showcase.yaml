# yaml-language-server: $schema=scenario.schema.json
# Most features of the programme at once. docs/reference/programme.md explains each.
program:
  programName: The Coffee Club
  pointsName: Stars
  scoreName: Beans
  timeZone: Europe/Berlin
  pointsExpiryMonths: 12
  captureWebhooks: true

  cashback:
    rewardRankFactor: 1
    excludeShipping: true
    exceptCollections: [gift-cards]
    where: {total_price: {greaterThan: 5}}
    unless: {payment_method: {oneOf: [invoice, staff-credit]}}
    # The vendor takes rules by collection or rules by condition, not both. These go by condition.
    rules:
      - {tier: Silver, rewardWalletFactor: 2}
      - {tier: Gold, rewardWalletFactor: 3}
      - {merchant: kiosk, fixedPoints: 5}
      - {where: {channel_type: callcenter}, fixedPoints: 10}
      - {where: {total_items: {atLeast: 20}}, rewardWalletFactor: 4}

  redemption:
    rules:
      - {id: 1, pointsToRedeem: 100, coupon: {name: $10 off, type: fixed, value: 10, expiryAfter: 30}}
      - {id: 2, pointsToRedeem: 150, tiers: [Gold], coupon: {name: 25% off, type: percentage, value: 25}}
      - {id: 3, pointsToRedeem: 20, tags: [student], coupon: {name: Free shipping, type: shipping}}

  tiers:
    by: spend
    deductRefunds: true
    expiryMonths: 12
    startDate: -365d
    levels:
      - {name: Bronze, minProgress: 0}
      - name: Silver
        minProgress: 500
        entryPoints: 100
        entryWindowDays: 14
      - name: Gold
        minProgress: 2000
        entryCoupon: {name: Welcome to Gold, type: fixed, value: 50}
        lifetimeCoupon: {name: Free shipping for Gold, type: shipping}
        benefits:
          - {description: A personal shopper, hyperLink: "https://example.com/gold"}

  campaigns:
    - {id: 1, name: Welcome, event: create_account, points: 50}
    - {id: 2, name: Happy birthday, anniversaryOf: dateOfBirth, points: 200, pointsExpiryDays: 30, maxAchievement: -1}
    - {id: 3, name: A gift for our VIPs, at: +7d, tags: [vip], coupon: {type: percentage, value: 15, expiryAfter: 14}}
    - {id: 4, name: Triple stars on coffee, multiplier: 3, collections: [coffee], pointsExpiryDays: 90}
    - {id: 5, name: Double stars in the app, multiplier: 2, where: {channel_type: mobile}, exceptTags: [staff]}
    - id: 6
      name: Spend 1,000 in all
      event: place_order
      total: {key: total_paid, reach: 1000}
      coupon: {type: percentage, value: 20}
    - id: 7
      name: Explore three categories
      event: place_order
      distinct: {key: product_category, reach: 3}
      points: 75
    - {id: 8, name: Write a review, event: write_review, points: 25, score: 5, maxPerDay: 1, maxAchievement: 10}
    - {id: 9, name: Your first redemption, event: points_redeemed, points: 10}
    - {id: 10, name: Sorry about that, event: order_refunded, coupon: {type: shipping, expiryAfter: 30}}
    - {id: 11, name: Ambassador, event: friend_referred, times: 3, points: 300}
    - id: 12
      name: A small order, then a large one
      event: place_order
      stamps: [{total_paid: {atLeast: 100}}, {total_paid: {atLeast: 300}}]
      coupon: {name: A free bag of beans, type: product, entitledProductIds: [beans]}
    - id: 13
      name: Come by every day
      event: visit
      streak:
        rewards: [{fromDay: 3, points: 10}, {fromDay: 7, points: 20}]
        badges: [{day: 7, name: A full week}]
    - {id: 14, name: Follow us, social: true, points: 30}

  promotions:
    - {id: 1, name: Three mugs for two, type: buyXgetY, buyQuantity: 2, getQuantity: 1, entitledCollectionIds: [mugs]}
    - {id: 2, name: 5% off over 50, type: percentage, value: 5, minOrderValue: 50, capping: 20, endDate: +90d}
    - {id: 3, name: Free shipping for students, type: shipping, tags: [student], limitPerCustomer: 2}

  notifications:
    welcome: {title: "Welcome, {name}", body: Every order earns you stars.}
    cashback: {title: Thank you, body: "You earned {points} stars, and now have {balance}."}
    tier: {title: A new tier, body: "You have reached {reward}."}
    campaignAchieved: {title: Well done, body: "{reward} is yours."}

  referrals:
    steps:
      - name: Your friend signs up
        event: create_account
        customerReward: {points: 100}
        friendReward: {coupon: {type: percentage, value: 10}}
      - name: Your friend orders
        event: place_order
        where: {total_paid: {atLeast: 20}}
        customerReward: {points: 200}
        friendReward: {coupon: {type: fixed, value: 20}}
        extraReward: {forEvery: 5, points: 500}

customers:
  - customerId: alice
    email: alice@example.com
    points: 1000
    tags: [vip]
    referralCode: ALICE10
    customerAttributes: {displayName: Alice, dateOfBirth: 1990-05-17}
  - {customerId: bob, points: 5000, tier: Gold, customerAttributes: {displayName: Bob}}
  - {customerId: carol, referredBy: alice, tags: [student]}
  - customerId: dave
    history:
      - {at: -360d, points: 300}
      - {at: -20d, order: {orderId: past-1, totalPaid: 120, lineItems: [{productId: mug, price: 60, quantity: 2}]}}
      - {at: -10d, redeem: 50}

coupons:
  - {code: WELCOME10, type: percentage, value: 10, limitPerCustomer: 1}
  - {code: GOLDONLY, type: fixed, value: 30, tiers: [Gold]}
  - {code: SAVE20, type: fixed, value: 20, minOrderValue: 100}
  - {code: FREESHIP, type: shipping}

holds:
  - {holdReference: demo-hold, customerId: bob, points: 200}

locks:
  - {lockReference: demo-lock, customerId: bob, coupons: [GOLDONLY]}
