"""Why an order earned its points: the earning rules' own result, put into words."""

from pydantic import Field

from mockserver.api.models import Figure, Reply
from mockserver.control.explanation import wording
from mockserver.loyalty.earning import Earning, Part
from mockserver.loyalty.programme import CashbackRule


class ExplainedPart(Reply):
    product: str | None
    title: str | None = None
    quantity: Figure
    net: Figure
    discount_share: Figure
    excluded: Figure = Field(description="Tax or shipping that the programme leaves out.")
    base: Figure
    rule: str
    rate: Figure
    fixed_points: Figure | None = Field(description="What a rule gives in place of a rate.")
    campaign: str | None
    multiplier: Figure | None
    exact_points: Figure
    points: int

    @classmethod
    def of(cls, part: Part) -> ExplainedPart:
        return cls(
            product=part.line.product_id or part.line.sku,
            title=part.line.title,
            quantity=part.line.quantity,
            net=part.line.net,
            discount_share=part.discount_share,
            excluded=part.line.net - part.discount_share - part.base,
            base=part.base,
            rule="left out by its collections" if part.is_barred else _named(part.rule),
            fixed_points=None
            if part.rule is None or part.rule.fixed_points is None
            else part.exact_base_points,
            rate=part.rate,
            campaign=part.campaign.name if part.campaign else None,
            multiplier=part.campaign.multiplier if part.campaign else None,
            exact_points=part.exact_points,
            points=part.points,
        )


class Explanation(Reply):
    lines: list[ExplainedPart]
    rest: ExplainedPart | None = Field(description="What was paid beside the lines, such as shipping.")
    points: int
    rounding: str
    withheld: str | None = Field(description="Why nothing was earned, whatever the rules say.")

    @classmethod
    def of(cls, earning: Earning) -> Explanation:
        return cls(
            lines=[ExplainedPart.of(part) for part in earning.lines],
            rest=earning.rest and ExplainedPart.of(earning.rest),
            points=earning.points,
            rounding=earning.rounding,
            withheld=earning.withheld,
        )


def _named(rule: CashbackRule | None) -> str:
    if rule is None:
        return "default"
    return ", ".join([*wording.scopes(rule), *(f"where {key}" for key in rule.where)]) or "every item"
