"""Paying the reward of a campaign, a referral or a tier."""

from datetime import timedelta

from msgspec.structs import replace

from mockserver.loyalty import ids, points, tier_progress
from mockserver.loyalty.account import Account
from mockserver.loyalty.coupon_terms import CouponTemplate, terms_of
from mockserver.loyalty.records import Coupon, Row, RowType, Source
from mockserver.loyalty.reward_terms import Reward


def pay(
    account: Account,
    customer: int,
    reward: Reward,
    source: Source,
    *,
    pending_days: int = 0,
    lifetime_days: int | None = None,
) -> Row:
    """Each reward is one ledger row, of 0 points if it is a coupon."""
    if reward.coupon:
        source = replace(source, coupon_code=issue_coupon(account, customer, reward.coupon).code)
    if reward.score:
        source = replace(source, score=reward.score)
        tier_progress.add(account, customer, score=reward.score)
    kind, count = RowType.ACHIEVEMENT_REWARD, reward.points or 0
    return points.grant(
        account, customer, kind, count, source, pending_days=pending_days, lifetime_days=lifetime_days
    )


def issue_coupon(account: Account, owner: int, template: CouponTemplate, tier: str | None = None) -> Coupon:
    code = ids.coupon_code(account, template.code_prefix or "")
    expires_at = account.now + timedelta(days=template.expiry_after) if template.expiry_after else None
    terms = terms_of(template)
    return account.coupons.put(
        Coupon(code.casefold(), code, terms, account.now, expires_at, owner, tier=tier, is_issued=True)
    )
