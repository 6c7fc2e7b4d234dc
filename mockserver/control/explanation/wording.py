"""A programme's parts in plain words."""

from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal

from mockserver.formats.text import counted, number, shorten
from mockserver.loyalty.audiences import Audience
from mockserver.loyalty.conditions import Condition, Where
from mockserver.loyalty.coupon_terms import CouponTerms
from mockserver.loyalty.programme import Cashback, CashbackRule
from mockserver.loyalty.reward_terms import Reward

_MOST_LISTED = 8
_TESTS = {
    "equals": "is {}",
    "not_equals": "is not {}",
    "contains": "contains {}",
    "one_of": "is {}",
    "at_least": "is at least {}",
    "greater_than": "is above {}",
    "less_than": "is below {}",
    "between": "is between {}",
}
_COUPONS = {
    "fixed": "{} off",
    "percentage": "{}% off",
    "product": "{}% off a product",
    "percentage-fees": "{}% off fees",
    "fixed-cashback": "{} back",
    "percentage-cashback": "{}% back",
}


def moment(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M} UTC"


def listed(words: Iterable[object], joiner: str = "or") -> str:
    *first, last = [shorten(str(word)) for word in words] or ["none"]
    if len(first) >= _MOST_LISTED:
        first, last = first[: _MOST_LISTED - 1], f"{len(first) + 2 - _MOST_LISTED:,} more"
    return f"{', '.join(first)} {joiner} {last}" if first else last


def sentence(*clauses: object) -> str:
    """Those that are empty are left out."""
    text = ", ".join(str(clause) for clause in clauses if clause)
    return f"{text[:1].upper()}{text[1:]}."


def condition(key: str, tests: Condition) -> str:
    def operand(name: str, value: object) -> str:
        values = value if isinstance(value, tuple) else (value,)
        words = (number(each) if isinstance(each, Decimal) else each for each in values)
        return listed(words, "and" if name == "between" else "or")

    words = (_TESTS[name].format(operand(name, value)) for name, value in tests.tests().items())
    return f"{key} {' and '.join(words)}"


def conditions(where: Where, lead: str = "if") -> str:
    return f"{lead} {' and '.join(condition(*each) for each in where.items())}" if where else ""


def audience(terms: Audience) -> str:
    clauses = (
        terms.tiers and f"for the tier {listed(terms.tiers)}",
        terms.tags and f"for those tagged {listed(terms.tags)}",
        terms.except_tags and f"not for those tagged {listed(terms.except_tags)}",
    )
    return ", ".join(clause for clause in clauses if clause)


def dates(start: datetime | None, end: datetime | None) -> str:
    return " ".join(f"{word} {moment(time)}" for word, time in (("from", start), ("until", end)) if time)


def discount(terms: CouponTerms) -> str:
    if terms.type == "shipping":
        gives = "free shipping"
    elif terms.value is None:
        gives = "a free product" if terms.type == "product" else "a discount with no value"
    else:
        gives = _COUPONS[terms.type].format(number(terms.value))
    return gives + limits(terms)


def limits(terms: CouponTerms) -> str:
    goods = (*terms.entitled_product_ids, *terms.entitled_variant_ids, *terms.entitled_collection_ids)
    clauses = (
        goods and f" on {listed(goods)}",
        terms.entitled_merchant_ids and f" at {listed(terms.entitled_merchant_ids)}",
        terms.min_order_value and f" on orders of {number(terms.min_order_value)} or more",
        terms.capping and f" (at most {number(terms.capping)})",
    )
    return "".join(clause for clause in clauses if clause)


def reward(terms: Reward) -> str:
    parts = (
        terms.points and counted(terms.points, "point"),
        terms.coupon and f"a coupon for {discount(terms.coupon)}",
        terms.score and f"a score of {number(terms.score)}",
    )
    return " and ".join(part for part in parts if part) or "no reward"


def scopes(rule: CashbackRule) -> list[str]:
    return [f"{kind} {name}" for kind in ("tier", "collection", "merchant") if (name := getattr(rule, kind))]


def rate(cashback: Cashback, rule: CashbackRule | None = None) -> str:
    if rule and rule.fixed_points is not None:
        return f"{counted(rule.fixed_points, 'point')} for {'the order' if rule.where else 'each item'}"
    factor = rule.factor if rule else cashback.reward_wallet_factor
    return f"{counted(factor, 'point')} for each {number(cashback.amount_reward_threshold)} paid"
