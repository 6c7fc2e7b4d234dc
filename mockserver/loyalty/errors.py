"""The vendor's errors: the whole catalogue, and one class for each that the rules can raise.

Each class's docstring is its row in docs/reference/errors.md.
"""

from typing import NamedTuple


class Listing(NamedTuple):
    status: int
    message: str


CATALOGUE = {
    1000: Listing(401, "Unauthorized access. Please authenticate to proceed."),
    1001: Listing(401, "secret key is missing or wrong"),
    1002: Listing(403, "access is forbidden"),
    1006: Listing(401, "your request is missing the secret key."),
    2000: Listing(412, "a precondition failed"),
    2001: Listing(422, "a concurrent request is in progress"),
    3000: Listing(400, "a required field is missing"),
    3001: Listing(422, "a required field is null"),
    3002: Listing(415, "file extension is not supported"),
    3003: Listing(422, "a value is invalid"),
    3004: Listing(400, "campaign is not achieved"),
    3005: Listing(422, "body hash is invalid"),
    3006: Listing(422, "name is too long"),
    3007: Listing(422, "name already exists"),
    3008: Listing(422, "email already exists"),
    3009: Listing(422, "resource is inactive"),
    3010: Listing(422, "leveling method is invalid"),
    3011: Listing(422, "limit is exceeded"),
    3012: Listing(422, "recaptcha check failed"),
    3013: Listing(415, "content type must be application/json"),
    3014: Listing(423, "resource is read only"),
    3015: Listing(423, "resource must be edited first"),
    3016: Listing(400, "payload is malformed"),
    3017: Listing(404, "event does not exist"),
    4000: Listing(400, "request is not valid"),
    4004: Listing(404, "resource does not exist"),
    4500: Listing(400, "something went wrong"),
    5000: Listing(500, "internal server error"),
    5003: Listing(503, "service is unavailable"),
    6000: Listing(422, "gameball is switched off"),
    6001: Listing(422, "cashback is switched off"),
    6002: Listing(422, "default language is not set"),
    6003: Listing(403, "coupon configuration is forbidden"),
    7000: Listing(404, "customer does not exist"),
    7001: Listing(422, "customer already exists"),
    7002: Listing(422, "customer is already referred"),
    7003: Listing(404, "referral code does not exist"),
    7004: Listing(422, "guest id already exists"),
    7005: Listing(422, "customer was referred before"),
    7006: Listing(422, "referral is invalid"),
    8000: Listing(403, "feature is not in the subscription"),
    9000: Listing(422, "transaction is not reversible"),
    9001: Listing(422, "transaction is already fully refunded"),
    9002: Listing(404, "transaction does not exist"),
    9003: Listing(422, "transaction time already exists"),
    9004: Listing(422, "transaction id already exists"),
    9005: Listing(404, "reverse transaction id names nothing to reverse for this customer"),
    9006: Listing(404, "hold reference does not exist"),
    9007: Listing(422, "transaction time is in the future"),
    9008: Listing(422, "customer has too few points"),
}

_TYPES = {
    1: "AUTHENTICATION_ERROR",
    2: "REQUEST_ERROR",
    3: "PAYLOAD_ERROR",
    4: "GENERAL_ERROR",
    5: "SERVER_ERROR",
    6: "CONFIGURATIONS_ERROR",
    7: "CUSTOMER_ERROR",
    8: "SUBSCRIPTION_ERROR",
    9: "TRANSACTIONS_ERROR",
}


class Refusal(Exception):
    """A request that the vendor would refuse. `hint` is our own help, kept out of the body."""

    code: int
    status = 0  # Set only where it differs from the catalogue's.

    def __init__(self, message: str = "", *, hint: str = "") -> None:
        listing = CATALOGUE[self.code]
        super().__init__(message or listing.message)
        self.has_own_status = bool(self.status)
        self.status = self.status or listing.status
        self.type = _TYPES[self.code // 1000]
        self.hint = hint


class UnknownKey(Refusal):
    """No sandbox has the API key."""

    code = 1000


class MissingKey(UnknownKey):
    """The `apikey` header is missing."""


class WrongSecret(Refusal):
    """The route needs the secret key, and it is wrong."""

    code = 1001


class MissingSecret(WrongSecret):
    """The route needs the secret key, and it is missing."""


class BadToken(Refusal):
    """A session token is invalid, has expired, or is another customer's."""

    code = 1001


class NoSecret(Refusal):
    """The secret key is missing or wrong on the route for social actions, whose page has this code."""

    code = 1006


class CustomerBusy(Refusal):
    """With `busyMs`, another write for the same customer has not been answered yet."""

    code = 2001


class MissingField(Refusal):
    """A required field is missing or empty. That includes an OTP or hash, if the programme needs one."""

    code = 3000


class NullField(Refusal):
    """A required field is null."""

    code = 3001


class BadValue(Refusal):
    """A value is bad, such as a negative amount or a wrong OTP, or `strictOrders` refuses the order."""

    code = 3003


class TooLarge(Refusal):
    """The body is too large."""

    code = 3003
    status = 413


class NotInAudience(Refusal):
    """The redemption rule is not for this customer's tier or tags."""

    code = 3004


class Inactive(Refusal):
    """The customer or the redemption rule is inactive, or a guest tries to redeem."""

    code = 3009


class LimitExceeded(Refusal):
    """A batch has too many items."""

    code = 3011


class NotJson(Refusal):
    """The `Content-Type` is not JSON, or the `Content-Encoding` is not gzip or deflate."""

    code = 3013


class Malformed(Refusal):
    """The body is not valid JSON, or a value has the wrong type."""

    code = 3016


class InvalidRequest(Refusal):
    """A manual transaction has both `points` and `amount`, or a bad `expiryAfter`, or a social action
    already awaits its reward."""

    code = 4000


class UnusableCoupon(Refusal):
    """A coupon cannot be burned, as when it is expired, used up or locked."""

    code = 4000


class NotFound(Refusal):
    """There is no such order, redemption rule, lock, campaign, job or, for a social action, customer."""

    code = 4004


class InternalError(Refusal):
    """The sandbox has a bug, and prints the details to its console."""

    code = 5000


class NotBuilt(Refusal):
    """The route is the vendor's, but the sandbox does not have it."""

    code = 5000
    status = 501


class Unavailable(Refusal):
    """The `--db` file cannot be written, or a new API key needs a sandbox beyond `--max-sandboxes`."""

    code = 5003


class SwitchedOff(Refusal):
    """A v3 call or a batch's item would move points while `isEnabled` is false."""

    code = 6000


class CashbackOff(Refusal):
    """A cashback call came while `cashback.enabled` is false."""

    code = 6001


class UnknownCustomer(Refusal):
    """There is no such customer."""

    code = 7000


class NotReversible(Refusal):
    """The transaction cannot be refunded: it is a manual one, a coupon purchase or itself a refund."""

    code = 9000


class AlreadyRefunded(Refusal):
    """The transaction, or each line that was sent, is already refunded in full."""

    code = 9001


class UnknownTransaction(Refusal):
    """The transaction to activate is unknown, or has no pending points."""

    code = 9002


class IdAlreadyUsed(Refusal):
    """The id is already used. If it was new on your first try, then that try succeeded."""

    code = 9004


class NothingToReverse(Refusal):
    """The transaction to refund is unknown, or is another customer's."""

    code = 9005


class UnknownHold(Refusal):
    """The hold is unknown, spent, released, expired or another customer's."""

    code = 9006


class FutureTime(Refusal):
    """A time is more than 24 hours ahead."""

    code = 9007


class TooFewPoints(Refusal):
    """The customer has too few available points."""

    code = 9008
