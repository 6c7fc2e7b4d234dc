interactions:
- request:
    body: '{"customerId": "ann", "pointsToHold": 400}'
    headers:
      Content-Type: [application/json]
      apikey: [DUMMY]
      secretkey: [DUMMY]
    method: POST
    uri: https://api.gameball.co/api/v4.0/integrations/transactions/hold
  response:
    body:
      string: !!binary |
        H4sIAAAAAAACA6tWSs5PSVWyMjYwMKgFABr57egNAAAA
    headers:
      Content-Encoding: [gzip]
    status: {code: 400, message: Bad Request}
- request:
    body: null
    headers: {}
    method: !!python/unicode 'GET'
    uri: https://api.gameball.co/api/v4.0/integrations/customers/ann/tier-progress
  response:
    content: '{"current": {"name": "Gold", "minProgress": 5000}, "next": null}'
    headers: {}
    http_version: HTTP/1.1
    status_code: 200
version: 1
