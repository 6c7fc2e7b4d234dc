# yaml-language-server: $schema=scenario.schema.json
# The programme behind the vendor's 19,000-point cashback preview. Its campaign ended in 2024, so the
# clock stands before that; advance it by 17 days to see the campaign end.
clock: {start: 2024-10-16T08:00:00Z, frozen: true}
program:
  cashback: {rewardWalletFactor: 20}
  campaigns:
    - {id: 2149, name: 5x Points Campaign, multiplier: 5, collections: [123], endDate: 2024-11-01T08:39:00}
customers:
  - {customerId: cust_12345abc, points: 1000}
