import uuid
from typing import Any

import httpx
from django.conf import settings
from django.http import HttpRequest, JsonResponse
from django.urls import path
from django.utils import timezone

PRICE = 120


def gameball(method: str, route: str, body: dict[str, Any] | None = None) -> httpx.Response:
    keys = {"apikey": settings.API_KEY, "secretkey": settings.API_SECRET}
    return httpx.request(method, settings.LOYALTY_URL + route, headers=keys, json=body).raise_for_status()


def points(request: HttpRequest, customer: str) -> JsonResponse:
    try:
        balance = gameball("GET", f"/customers/{customer}/balance").json()
    except httpx.HTTPError:
        return JsonResponse({"points": None})
    return JsonResponse({"points": balance["availablePointsBalance"]})


def pay(request: HttpRequest, customer: str) -> JsonResponse:
    now, buyer = timezone.now().isoformat(), {"customerId": customer}
    hold = gameball(
        "POST", "/transactions/hold", buyer | {"pointsToHold": 100, "transactionTime": now}
    ).json()
    if request.POST["card"] == "declined":
        gameball("DELETE", f"/transactions/hold/{hold['holdReference']}")
        return JsonResponse({"charged": None})
    due = PRICE - hold["holdAmount"]
    order = {"orderId": str(uuid.uuid4()), "orderDate": now, "totalPrice": PRICE, "totalPaid": due}
    points = {
        "totalDiscount": hold["holdAmount"],
        "redemption": {"pointsHoldReference": hold["holdReference"]},
    }
    gameball("POST", "/orders", buyer | order | points)
    return JsonResponse({"charged": due})


urlpatterns = [path("<slug:customer>/points", points), path("<slug:customer>/pay", pay)]
