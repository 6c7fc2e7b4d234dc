from django.test import TestCase

from gameball_sandbox import SandboxMixin


class ShopTestCase(SandboxMixin, TestCase):
    gameball_settings = {"LOYALTY_URL": "{api_url}", "API_KEY": "{api_key}", "API_SECRET": "{secret_key}"}
    gameball_fail_on_findings = gameball_fail_on_loose_ends = True


class CheckoutTests(ShopTestCase):
    def test_takes_points_off_the_price(self):
        self.assertEqual(self.client.post("/alice/pay", {"card": "good"}).json(), {"charged": 120 - 10})

    def test_charges_nothing_to_a_declined_card(self):
        self.assertEqual(self.client.post("/alice/pay", {"card": "declined"}).json(), {"charged": None})


class WalletTests(ShopTestCase):
    gameball_scenario = ["demo", {"customers": [{"customerId": "erin", "points": 50}]}]

    def test_shows_the_points(self):
        self.assertEqual(self.client.get("/erin/points").json(), {"points": 50})

    def test_tells_of_an_outage(self):
        self.gameball.add_fault("/customers/*/balance", status=503)
        self.assertEqual(self.client.get("/alice/points").json(), {"points": None})
