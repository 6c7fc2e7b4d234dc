"""No test here provokes a failure, and every one passes with any of the shop's bugs. Any runner will do."""

import threading
import unittest
from http.server import BaseHTTPRequestHandler, HTTPServer

import shop


class Webhooks(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.send_response(shop.on_webhook(self.headers["X-GB-Signature"], body, self.server.balances))
        self.end_headers()

    def log_message(self, *arguments):
        pass


class ShopTests(unittest.TestCase):
    def setUp(self):
        shop.call("POST", "/_sandbox/reset")

    def test_a_checkout(self):
        assert shop.check_out("alice", 120, points=100, coupon="SAVE20")["paid"] == 90

    def test_a_declined_card(self):
        with self.assertRaises(shop.Declined):  # noqa: PT027
            shop.check_out("alice", 120, points=100, coupon="SAVE20", card="declined")

    def test_paying_at_the_till(self):
        assert shop.pay_at_the_till("alice", 50, points=200)["paid"] == 30

    def test_a_return(self):
        assert shop.give_back("alice", shop.check_out("alice", 120), 30) == "refunded"

    def test_buying_a_coupon(self):
        assert shop.buy_coupon("alice", 1)

    def test_signing_up(self):
        assert shop.sign_up("erin") == "welcome"

    def test_a_webhook(self):
        with HTTPServer(("127.0.0.1", 0), Webhooks) as server:
            server.balances = {}
            threading.Thread(target=server.serve_forever, args=[0.005], daemon=True).start()
            url = f"http://127.0.0.1:{server.server_port}/"
            try:
                shop.call("POST", "/_sandbox/seed", {"program": {"webhookUrl": url}})
                shop.check_out("alice", 120)
                shop.call("GET", "/_sandbox/webhooks?wait=5s")
            finally:
                server.shutdown()
        assert server.balances == {"alice": 1000 + 120}
