"""The most costly bodies that we could think of, each as large as a body may be."""

from tests.support import WHEN

SIZE = 2 * 1024 * 1024 - 500
DISTINCT = str(list(range(310_000))).replace(" ", "")


def repeated(item, size=SIZE):
    return ",".join([item] * (size // (len(item) + 1)))


def keys(value, count=150_000):
    return ",".join(f'"{number:x}_":{value}' for number in range(count))


def order(text):
    return "/orders", f'{{"customerId":"ann","orderId":"o","orderDate":"{WHEN}","totalPaid":1,{text}}}'


def lines(text):
    return order(f'"lineItems":[{",".join([f"{{{text}}}"] * 1000)}]')


def lines_in_collections(item):
    return lines(f'"price":1,"collection":[{repeated(item, 2000)}]')


def events(text):
    return "/events", f'{{"customerId":"ann","events":{{{text}}}}}'


# Each name's way of making a path and body, and the status that it gets.
BODIES = {
    "a million numeric ids": (lambda: lines_in_collections("1"), 200),
    "fractions for ids": (lambda: lines_in_collections("1.5"), 200),
    "lists for ids": (lambda: lines_in_collections("[]"), 400),
    "unknown keys": (lambda: order(keys(0, 190_000)), 200),
    "unknown keys on each line": (lambda: lines(keys(0, 250)), 200),
    "too many lines": (lambda: order(f'"lineItems":[{repeated("{}")}]'), 422),
    "too many codes": (lambda: order(f'"redemption":{{"couponCodes":[{repeated("1")}]}}'), 422),
    "numbers in extra": (lambda: order(f'"x":0,"extra":{{"a":[{repeated("1")}]}}'), 200),
    "fractions in extra": (lambda: order(f'"x":0,"extra":{{"a":[{repeated("0.1")}]}}'), 200),
    "objects in extra": (lambda: order(f'"x":0,"extra":{{"a":[{repeated("{}")}]}}'), 200),
    "nested lists in extra": (lambda: order(f'"x":0,"extra":{{"a":[{repeated("[" * 28 + "]" * 28)}]}}'), 200),
    "bad events": (lambda: events(keys(0)), 400),
    "too many events": (lambda: events(keys("{}")), 422),
    "distinct numbers in an event": (lambda: events(f'"place_order":{{"collection":{DISTINCT}}}'), 200),
    "a long list in an event": (lambda: events(f'"place_order":{{"collection":[{repeated("1")}]}}'), 200),
}
