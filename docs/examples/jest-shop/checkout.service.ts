export interface LoyaltySettings {
  apiUrl: string;
  headers: Record<string, string>;
}

export class CheckoutService {
  constructor(private readonly loyalty: LoyaltySettings) {}

  async pointsOf(customerId: string): Promise<number> {
    return (await this.call("GET", `/customers/${encodeURIComponent(customerId)}/balance`)).availablePointsBalance;
  }

  /** What was charged to the card, or null if that was declined. */
  async pay(customerId: string, orderId: string, price: number, points: number, card: string): Promise<number | null> {
    const hold = await this.call("POST", "/transactions/hold", { customerId, pointsToHold: points, transactionTime: new Date() });
    if (card === "declined") {
      await this.call("DELETE", `/transactions/hold/${hold.holdReference}`);
      return null;
    }
    const due = price - hold.holdAmount;
    const totals = { totalPrice: price, totalDiscount: hold.holdAmount, totalPaid: due };
    const redemption = { pointsHoldReference: hold.holdReference };
    await this.call("POST", "/orders", { customerId, orderId, orderDate: new Date(), ...totals, redemption });
    return due;
  }

  private async call(method: string, path: string, body?: object): Promise<any> {
    const headers = { ...this.loyalty.headers, "Content-Type": "application/json" };
    const response = await fetch(this.loyalty.apiUrl + path, { method, headers, body: JSON.stringify(body) });
    if (!response.ok) throw new Error(`Gameball answered ${response.status}`);
    return JSON.parse((await response.text()) || "null");
  }
}
