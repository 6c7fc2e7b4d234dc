"""Pages of a list."""

from collections.abc import Iterable
from itertools import islice
from typing import Annotated

from pydantic import Field

from mockserver.api.models import Reply
from mockserver.formats.fields import Count, Name
from mockserver.formats.settings import Settings

PageSize = Annotated[int, Field(ge=1, le=500)]


class Paging(Settings):
    offset: Count = 0
    limit: PageSize = 50

    def cut[Item](self, items: Iterable[Item]) -> tuple[list[Item], bool]:
        """This page, and whether more follow."""
        page = list(islice(items, self.offset, self.offset + self.limit + 1))
        return page[: self.limit], len(page) > self.limit

    def finds(self, *texts: str) -> bool:
        """Only for old callers, which list holds and locks with a plain `Paging`."""
        return True


class Search(Paging):
    search: Name = Field("", description="Text to look for, in any case.")

    def finds(self, *texts: str) -> bool:
        return self.search.casefold() in "\n".join(texts).casefold()


class LedgerPaging(Settings):
    before: Count | None = Field(None, description="The id of the last row of the page before.")
    limit: PageSize = 50


class Page[Item](Reply):
    items: list[Item]
    has_more: bool
