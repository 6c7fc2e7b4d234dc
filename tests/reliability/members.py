"""An independent model of tiers and referrals, on top of the model of points.

Progress is worked out afresh from the orders each time, where the server keeps running totals.
"""

import calendar
from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from tests.reliability import model
from tests.support import FROZEN

TIERS = [("Basic", 0, 0), ("Silver", 20, 4), ("Gold", 45, 6)]  # Name, minProgress and entry points.
TIER_MONTHS = 3
QUALIFYING_ORDER, REFERRERS_POINTS, FRIENDS_POINTS = 8, 7, 3
START = datetime.fromisoformat(FROZEN["start"])
SEEN = Counter()  # What has happened in any run, so that a test can tell that its runs were not idle.


def a_period_after(minute):
    time = START + timedelta(minutes=minute)
    year, month = time.year + (time.month + TIER_MONTHS > 12), (time.month + TIER_MONTHS - 1) % 12 + 1
    later = time.replace(year, month, min(time.day, calendar.monthrange(year, month)[1]))
    return (later - START) // timedelta(minutes=1)


@dataclass
class Member(model.Customer):
    name: str = ""
    orders: dict = field(default_factory=dict)  # When each stops counting, by its id.
    level: int = 0
    reviewed_at: int = 0
    entry_rewards: list = field(default_factory=list)
    referrer: Member | None = None  # Until the referral has succeeded.
    friends: list = field(default_factory=list)

    @property
    def progress(self):
        return sum(self.purchases[key].cash_left for key, until in self.orders.items() if self.now < until)

    @property
    def level_reached(self):
        return max(level for level, (_, needed, _) in enumerate(TIERS) if needed <= self.progress)

    def reward(self, count):
        key = ("reward", len(self.purchases))
        self.earn(key, count)
        return self.purchases[key]

    def order(self, order_id, paid, window_days, spent):
        self.earn(order_id, paid, window_days, spent)
        self.orders[order_id] = a_period_after(self.now)
        while self.level < self.level_reached:
            self.level, self.reviewed_at = self.level + 1, self.now
            self.entry_rewards.append(self.reward(TIERS[self.level][2]))
            SEEN["promotion"] += 1
        if self.referrer and paid >= QUALIFYING_ORDER:
            self.referrer.reward(REFERRERS_POINTS)
            self.reward(FRIENDS_POINTS)
            self.referrer = None
            SEEN["referral"] += 1

    def refund_and_demote(self, purchase, amount):
        was_earned = self.level <= self.level_reached
        self.refund(purchase, amount)
        while was_earned and self.level > self.level_reached:
            self.level, self.reviewed_at = self.level - 1, self.now
            self.refund(self.entry_rewards.pop(), None)
            SEEN["demotion by a refund"] += 1

    def wait(self, minutes):
        end = self.now + minutes
        while self.level and (review := a_period_after(self.reviewed_at)) <= end:
            self.advance(review - self.now)
            SEEN["demotion by a review"] += self.level > self.level_reached
            self.level, self.reviewed_at = self.level_reached, review
            del self.entry_rewards[self.level :]
        self.advance(end - self.now)
