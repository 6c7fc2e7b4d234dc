# yaml-language-server: $schema=scenario.schema.json
# An overlay on order-examples. Example 6 uses the same references for a hold worth 50 and another coupon.
customers:
  - {customerId: +11234567890, points: 2000}
coupons:
  - {code: LOYALTY25, type: fixed, value: 25}
holds:
  - {holdReference: HOLD-ABC123, customerId: +11234567890, points: 500}
locks:
  - {lockReference: LOCK-XYZ789, customerId: +11234567890, coupons: [LOYALTY25]}
