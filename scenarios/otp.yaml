# yaml-language-server: $schema=scenario.schema.json
# Holds and redemptions need a one-time password. GET /_sandbox/otps shows the codes sent.
program:
  otp: {enabled: true, minutes: 5}
customers:
  - {customerId: alice, mobile: +15550100, points: 1000}
