"""docs/reference/errors.md, from the catalogue of errors and the classes that raise them."""

import inspect

from mockserver.api.v3.errors import translate
from mockserver.loyalty import errors
from mockserver.sandbox.rate_limits import RateLimited
from mockserver.server.replies import Injected

INTRODUCTION = """\
# Error codes

`make generate` writes this page from the code. A request that the sandbox refuses changes nothing, and its
reply looks like this:

```json
{"code": 7000, "type": "CUSTOMER_ERROR", "message": "customer does not exist",
 "documentationUrl": "...", "requestId": "..."}
```

Assert on `code`. The `message` names the field or the cause, mostly in our own words, and the
`X-Sandbox-Reason` header may say more. The last column is the status, and any code, that
[a v3 route](fidelity.md#v3) gives instead.

Some failures have no code. With a valid key, an unknown route is a 404 with no body and the wrong method is
a 405. A coupon that fails validation is a 200 with `valid: false`.
"""
BY_FAULT = """\
## Only from a fault

The vendor has these codes too, but the sandbox never gives them by itself. To test one, ask for it with a
[fault](control.md#faults) such as `{"path": "/orders", "code": 8000}`. That works for the codes above too;
for 413, 429 or 501, give the `status` as well.
"""


def refusals():
    """One of each kind that the sandbox raises by itself."""
    declared = [kind for kind in vars(errors).values() if inspect.isclass(kind)]
    kinds = [kind for kind in declared if issubclass(kind, errors.Refusal) and kind is not errors.Refusal]
    return [kind() for kind in kinds] + [RateLimited("", retry_after_seconds=1)]


def in_v3(refusal):
    if isinstance(refusal, errors.BadToken):
        return "Tokens are ignored"
    status, error = translate(refusal)
    return f"{status}/{error.code}" if error.code else str(status)


def table(heading, listed, describe):
    rows = (f"| {each.code} | {each.status} | {describe(each)} | {in_v3(each)} |" for each in listed)
    return "\n".join([f"| Code | Status | {heading} | In v3 |", "|---|---|---|---|", *rows, ""])


def error_table():
    raised = sorted(refusals(), key=lambda each: each.code)
    others = errors.CATALOGUE.keys() - {each.code for each in raised}
    injected = [Injected(code, None) for code in sorted(others)]
    causes = table("When", raised, lambda each: " ".join(each.__doc__.split()))
    return "\n".join([INTRODUCTION, causes, BY_FAULT, table("Message", injected, str)])
