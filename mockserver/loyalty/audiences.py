"""Whom a campaign, a redemption rule or a coupon is for."""

from collections.abc import Iterable
from datetime import datetime

from pydantic import Field

from mockserver.formats.settings import Id, Moment, Settings, resolve


class Audience(Settings):
    tiers: tuple[Id, ...] = Field((), description="Only for customers in one of these tiers.")
    tags: tuple[Id, ...] = Field((), description="Only for customers with one of these tags.")
    except_tags: tuple[Id, ...] = Field((), description="Not for customers with any of these tags.")

    def admits(self, tier: str | None, tags: Iterable[str]) -> bool:
        return (not self.tiers or tier in self.tiers) and self.admits_tags(tags)

    def admits_tags(self, tags: Iterable[str]) -> bool:
        if not self.tags and not self.except_tags:
            return True
        held = set(map(str.casefold, tags))
        is_invited = not self.tags or not held.isdisjoint(map(str.casefold, self.tags))
        return is_invited and held.isdisjoint(map(str.casefold, self.except_tags))


class DatedAudience(Audience):
    """Whom a campaign or a promotion is for, and when."""

    start_date: Moment | None = None
    end_date: Moment | None = None

    def dates(self, now: datetime) -> tuple[datetime | None, datetime | None]:
        return resolve(self.start_date, now), resolve(self.end_date, now)

    def is_open(self, now: datetime, tier: str | None, tags: Iterable[str] = ()) -> bool:
        start, end = self.dates(now)
        return self.admits(tier, tags) and (not start or start <= now) and (not end or now < end)
