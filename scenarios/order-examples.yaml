# yaml-language-server: $schema=scenario.schema.json
# Runs the vendor's order calculation examples with their own references: a hold worth 100 for
# example 4 and a lock for example 5. Example 6 needs order-example-6 laid over this.
customers:
  - {customerId: +11234567890, points: 2000}
coupons:
  - {code: SUMMER50, type: fixed, value: 50}
holds:
  - {holdReference: HOLD-ABC123, customerId: +11234567890, points: 1000}
locks:
  - {lockReference: LOCK-XYZ789, customerId: +11234567890, coupons: [SUMMER50]}
