"""Scenarios that are large enough to be built once, loaded on a thread and stored as a base."""

from concurrent.futures import ThreadPoolExecutor

from tests.support import ok

BIRTHDAY = {"id": 1, "name": "Birthday", "anniversaryOf": "dateOfBirth", "points": 5, "maxAchievement": -1}


def customers(count=2_000):
    born = {"dateOfBirth": "1990-07-01"}
    many = [
        {"customerId": f"c{number}", "points": 7, "customerAttributes": born} for number in range(1, count)
    ]
    return [{"customerId": "ann", "points": 100}, *many]


def orders_served_during(work, shop):
    """How many orders another sandbox takes, one after another, before the work is done."""
    served = 0
    with ThreadPoolExecutor(1) as pool:
        done = pool.submit(work)
        while not done.done() and served < 200:
            ok(shop.order(1))
            served += 1
        done.result()
    return served
