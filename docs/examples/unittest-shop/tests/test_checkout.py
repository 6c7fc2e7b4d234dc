import unittest
from urllib.error import HTTPError

import shop

from gameball_sandbox import SandboxMixin


class CheckoutTests(SandboxMixin, unittest.TestCase):
    gameball_scenario = ("demo", {"customers": [{"customerId": "erin", "points": 50}]})
    gameball_fail_on_findings = gameball_fail_on_loose_ends = True

    def test_takes_points_off_the_price(self):
        self.assertEqual(shop.pay("alice", "A-1", 120, 100, "good"), 120 - 10)

    def test_charges_nothing_to_a_declined_card(self):
        self.assertIsNone(shop.pay("alice", "A-1", 120, 100, "declined"))

    def test_shows_the_points(self):
        self.assertEqual(shop.points_of("erin"), 50)

    def test_tells_of_an_outage(self):
        self.gameball.add_fault("/customers/*/balance", status=503)
        with self.assertRaisesRegex(HTTPError, "503"):
            shop.points_of("alice")
