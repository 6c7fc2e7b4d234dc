"""Deleting a customer. The ledger keeps its rows."""

from mockserver.loyalty import customers, holds
from mockserver.loyalty.account import Account
from mockserver.loyalty.records import Customer


def delete(account: Account, customer: Customer) -> None:
    for reference in list(account.hold_index[customer.number]):
        holds.release(account, reference)
    for reference in list(account.lock_index[customer.number]):
        account.locks.remove(reference)
    for notification_id in list(account.notification_index[customer.number, None]):
        account.notifications.remove(notification_id)
    for cart_id in list(account.offer_index[customer.customer_id]):
        account.offers.remove((customer.customer_id, cart_id))
    if referral := account.referrals.get(customer.number):
        account.referrals.amend(referral, is_listed=False)
    customers.erase(account, customer)
