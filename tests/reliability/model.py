"""An independent model of one customer, in which every point is a token of its own.

It knows nothing of lots, wallets or running totals. A point is earned for each unit paid, and is
worth one unit. Time is in minutes.
"""

from dataclasses import dataclass, field

HOLD_MINUTES = 10
DAY = 24 * 60
LIFETIME = 3 * DAY


@dataclass(eq=False)
class Point:
    active_at: int
    origin: Purchase
    state: str = "pending"

    @property
    def expires_at(self):
        return self.active_at + LIFETIME


@dataclass(eq=False)
class Purchase:
    earned: list = field(default_factory=list)
    spent: list = field(default_factory=list)
    cash_left: int = 0
    has_spent: bool = False
    was_refunded: bool = False
    stand_ins: list = field(default_factory=list)  # Taken in place of its points that were away.
    owed: int = 0


@dataclass
class Customer:
    now: int = 0
    points: list = field(default_factory=list)
    holds: dict = field(default_factory=dict)
    purchases: dict = field(default_factory=dict)

    def having(self, state):
        return sorted(
            (point for point in self.points if point.state == state), key=lambda point: point.expires_at
        )

    @property
    def debt(self):
        return sum(purchase.owed for purchase in self.purchases.values())

    def balances(self):
        """Total, available and pending."""
        available, pending = len(self.having("available")) - self.debt, len(self.having("pending"))
        return available + pending + len(self.having("held")), available, pending

    def earn(self, purchase_id, paid, window_days=0, spent=()):
        purchase = self.purchases[purchase_id] = Purchase(
            spent=list(spent), cash_left=paid, has_spent=bool(spent)
        )
        purchase.earned = [Point(self.now + window_days * DAY, purchase) for _ in range(paid)]
        self.points += purchase.earned
        self.advance(0)

    def take(self, count, state):
        taken = self.having("available")[:count]
        for point in taken:
            point.state = state
        return taken

    def free(self, points):
        for point in points:
            point.state = "gone"
            if point.origin.owed:
                point.origin.owed -= 1
            elif point.origin.stand_ins:
                self.free([point.origin.stand_ins.pop()])
            elif debtor := next((each for each in self.purchases.values() if each.owed), None):
                debtor.owed -= 1
                debtor.stand_ins.append(point)
            else:
                point.state = "available" if self.now < point.expires_at else "expired"

    def hold(self, reference, count):
        self.holds[reference] = self.now + HOLD_MINUTES, self.take(count, "held")

    def spend_hold(self, reference):
        _, points = self.holds.pop(reference)
        for point in points:
            point.state = "gone"
        return points

    def release(self, reference):
        self.free(self.holds.pop(reference)[1])

    def refund(self, purchase, amount):
        if amount is None or (purchase.earned and amount == purchase.cash_left and not purchase.was_refunded):
            amount = purchase.cash_left + len(purchase.spent)
        cash = min(amount, purchase.cash_left)
        purchase.cash_left, purchase.was_refunded = purchase.cash_left - cash, True
        for _ in range(cash):
            own = [
                point
                for state in ("pending", "available", "expired")
                for point in purchase.earned
                if point.state == state
            ]
            if own:
                own[0].state = "gone"
            elif stand_in := self.take(1, "gone"):
                purchase.stand_ins += stand_in
            else:
                purchase.owed += 1
        self.free([purchase.spent.pop() for _ in range(min(amount - cash, len(purchase.spent)))])

    def advance(self, minutes):
        end = self.now + minutes
        moments = {time for point in self.points for time in (point.active_at, point.expires_at)}
        moments |= {until for until, _ in self.holds.values()} | {end}
        for moment in sorted(time for time in moments if self.now <= time <= end):
            self.now = moment
            self.free([point for point in self.having("pending") if point.active_at <= moment])
            for point in self.having("available"):
                point.state = "available" if moment < point.expires_at else "expired"
            for reference in sorted(key for key, (until, _) in self.holds.items() if until <= moment):
                self.release(reference)
