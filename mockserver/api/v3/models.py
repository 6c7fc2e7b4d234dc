"""What v3's requests and replies share."""

import re
from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from mockserver.api.models import Identified, PageSize, Query, Reply
from mockserver.formats.fields import Id, Names, Time
from mockserver.formats.limits import MAX_NUMBER


def _empty_object_as_list(value: Any) -> Any:
    return [] if value == {} else value


PHP_LIST = BeforeValidator(_empty_object_as_list)
"""The PHP SDK writes an empty list as {}."""

NameList = Annotated[Names, PHP_LIST]


class OfPlayer(Identified):
    """Put first among a model's bases, this renames a v4 request's customer."""

    takes_loose_types = True
    added_by_sdks = frozenset(
        {"source", "merchantId", "merchantName", "branchId", "branchName", "devices", "levelOrder"}
    )

    customer_id: Id = Field(alias="playerUniqueId")


class Paged(Query):
    page: Annotated[int, Field(ge=1, le=MAX_NUMBER)] = 1
    limit: PageSize = 50

    def page_of[Entry](self, entries: Sequence[Entry]) -> Sequence[Entry]:
        return entries[(self.page - 1) * self.limit : self.page * self.limit]


def _in_iso_form(text: str) -> str:
    """Python leaves the + of a zone unescaped, so it arrives as a space. Ruby writes UTC."""
    return re.sub(r"(:\d\d(?:\.\d+)?) (\d\d:\d\d)$", r"\1+\2", text).removesuffix(" UTC")


def _to_its_end(text: str) -> str:
    """Of a day, a minute or a second, if the time is no more exact than that."""
    found = re.fullmatch(r"([\d-]{10})([ T]\d\d:\d\d)?(:\d\d)?( ?[Z+-][\d:]*)?", text := _in_iso_form(text))
    if found is None:
        return text
    day, minute, second, zone = found.groups()
    return f"{day}{minute or ' 23:59'}{second or ':59'}.999999{zone or ''}"


class Period(Query):
    start: Annotated[Time, BeforeValidator(_in_iso_form)] | None = Field(None, alias="from")
    end: Annotated[Time, BeforeValidator(_to_its_end)] | None = Field(None, alias="to")


class Done(Reply):
    pass
