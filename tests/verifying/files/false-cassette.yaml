interactions:
- request:
    body: null
    headers: {}
    method: GET
    uri: https://api.gameball.co/api/v4.0/integrations/customers/ann/balance
  response:
    body: {string: '{"code": 9008, "message": "too few points"}'}
    headers: {}
    status: {code: 422, message: Unprocessable Entity}
- request:
    body: '{"customerId": "ann"}'
    headers: {}
    method: PUT
    uri: https://api.gameball.co/api/v4.0/integrations/orders
  response:
    body: {string: '{}'}
    headers: {}
    status: {code: 200, message: OK}
version: 1
