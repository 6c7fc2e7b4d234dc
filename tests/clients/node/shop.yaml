keys: {apiKey: fixed}
customers:
  - {customerId: 007, points: 12}
