"""What every kind of campaign has, and how an entry's keys choose its kind."""

from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, GetJsonSchemaHandler, ModelWrapValidatorHandler, model_validator
from pydantic.json_schema import JsonSchemaValue

from mockserver.formats.mistakes import keys_at
from mockserver.formats.settings import WHOLE, Days, PositiveCount, Text, whole_number
from mockserver.formats.spelling import meant_by
from mockserver.loyalty.audiences import DatedAudience
from mockserver.loyalty.conditions import number_in
from mockserver.loyalty.reward_terms import Reward
from mockserver.loyalty.tables import Record

NO_LIMIT = -1
MaxAchievement = Annotated[int, whole_number(NO_LIMIT), WHOLE, Field(description="-1 for no limit.")]


class Streak(Record):
    """`matches` holds its length."""

    best: int
    last_at: datetime
    last_day: date  # In the programme's time zone.
    badges: tuple[tuple[int, datetime], ...] = ()  # The day of each, and when it was earned.


class CampaignProgress(Record):
    campaign_id: int
    customer: int
    matches: int = 0  # Since the last reward, like the next two.
    total: Decimal = Decimal(0)
    values: tuple[str, ...] = ()
    achieved: int = 0
    last_day: date | None = None  # Of the last reward, in the programme's time zone.
    achieved_that_day: int = 0
    streak: Streak | None = None

    def achieved_on(self, day: date) -> int:
        return self.achieved_that_day if day == self.last_day else 0


class Campaign(DatedAudience):
    """Making or validating a `Campaign` gives the kind that its keys call for."""

    kinds: ClassVar[tuple[type[Campaign], ...]] = ()
    marks: ClassVar[tuple[str, ...]] = ()
    """The keys that make an entry this kind."""

    id: PositiveCount
    name: Text
    description: Text | None = None
    points_expiry_days: Days | None = Field(None, description="In place of the programme's lifetime.")

    def __new__(cls, /, **entry: Any) -> Any:
        return super().__new__(_kind_of(entry) if cls is Campaign and entry else cls)

    @model_validator(mode="wrap")
    @classmethod
    def _as_its_kind(cls, entry: Any, validate: ModelWrapValidatorHandler[Self]) -> Any:
        if not isinstance(entry, dict):
            return validate(entry)
        if cls is Campaign:
            return _kind_of(entry).model_validate(entry)
        return validate({key: value for key, value in entry.items() if not _is_idle(cls, key, value)})

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: Any, generate: GetJsonSchemaHandler) -> JsonSchemaValue:
        if cls is not Campaign:
            return generate(schema)
        for kind in cls.kinds:
            kind.model_rebuild()
        return {"anyOf": [generate(kind.__pydantic_core_schema__) for kind in cls.kinds]}

    @property
    def vendor_type(self) -> str:
        raise NotImplementedError

    @property
    def limit(self) -> int:
        """How often one customer can achieve it."""
        return NO_LIMIT

    @property
    def is_for_guests(self) -> bool:
        """Whether a guest can achieve it, where guests are rewarded at all."""
        return True

    def as_of(self, progress: CampaignProgress, today: date) -> CampaignProgress:
        """Stored progress, less what has lapsed since."""
        return progress

    def is_exhausted(self, progress: CampaignProgress) -> bool:
        return 0 <= self.limit <= progress.achieved

    def rewards_left(self, progress: CampaignProgress, now: datetime, today: date) -> int | None:
        """How many more the customer can have today; None for no limit."""
        return None if self.limit == NO_LIMIT else max(0, self.limit - progress.achieved)

    def completion(self, progress: CampaignProgress) -> Decimal:
        """How far the customer is toward the next reward, from 0 to 1."""
        return Decimal(0)


class Repeatable(Campaign):
    """A campaign with a limit in all, and one for each day."""

    max_achievement: MaxAchievement = 1
    max_per_day: PositiveCount | None = None

    @property
    def limit(self) -> int:
        return self.max_achievement

    def rewards_left(self, progress: CampaignProgress, now: datetime, today: date) -> int | None:
        in_all = super().rewards_left(progress, now, today)
        if self.max_per_day is None:
            return in_all
        left_today = max(0, self.max_per_day - progress.achieved_on(today))
        return left_today if in_all is None else min(in_all, left_today)


class RewardCampaign(Reward, Campaign):
    """A campaign that pays a reward of its own."""

    @model_validator(mode="after")
    def _gives_one_thing(self) -> Self:
        self.require_one_thing()
        return self

    def reward_at(self, progress: CampaignProgress) -> Reward:
        """What achieving it pays, or will pay next."""
        return self


def _kind_of(entry: dict[str, Any]) -> type[Campaign]:
    by_mark = {mark: kind for kind in Campaign.kinds for mark in kind.marks}
    found = [mark for mark in by_mark if not _is_unset(mark, entry.get(mark))]
    # A misspelt mark chooses its kind too, so that the mistake is reported as a misspelling.
    unknown = () if found else sorted(entry.keys() - keys_at(Campaign, ()).keys())
    found += [mark for key in unknown if (mark := meant_by(key, by_mark))][:1]
    if not found:
        raise ValueError("needs either multiplier or event, or else anniversaryOf, at or social")
    kind = by_mark[found[-1]]
    if rival := next((mark for mark in found if not issubclass(kind, by_mark[mark])), None):
        raise ValueError(
            f"has both {rival} and {found[-1]}; was it merged into an earlier one with the same id?"
        )
    return kind


def _is_unset(key: str, value: Any) -> bool:
    """Only `social` is a switch. Elsewhere a bare false is text, such as an event's name."""
    return value is None or (key == "social" and value is False)


def _is_idle(kind: type[Campaign], key: str, value: Any) -> bool:
    """Another kind's key may stand at its default, as after an overlay has changed the kind."""
    if key in keys_at(kind, ()) or (field := keys_at(Campaign, ()).get(key)) is None:
        return False
    return (
        _is_unset(key, value)
        or value in ([], {})
        or (type(field.default) is int and number_in(str(value).strip()) == field.default)
    )
