# yaml-language-server: $schema=scenario.schema.json
# A coupon for each way in which one can be refused. Try them as alice.
customers:
  - {customerId: alice, points: 1000}
  - {customerId: bob, points: 1000}
coupons:
  - {code: ALWAYS, value: 5}
  - {code: EXPIRED, value: 5, expiryDate: -1d}
  - {code: EXPIRES-SOON, value: 5, expiryDate: +1h}
  - {code: NOT-STARTED, value: 5, startDate: +1d}
  - {code: SINGLE-USE, value: 5, usageLimit: 1}
  - {code: ONCE-EACH, value: 5, limitPerCustomer: 1}
  - {code: BOBS, value: 5, customerId: bob}
  - {code: LOCKED, value: 5}
  - {code: MIN-100, value: 5, minOrderValue: 100}
  - {code: ONE-MERCHANT, value: 5, entitledMerchantIds: [downtown]}
  - {code: ONE-COLLECTION, type: percentage, value: 10, capping: 20, entitledCollectionIds: [shoes]}
locks:
  - {lockReference: bobs-lock, customerId: bob, coupons: [LOCKED]}
