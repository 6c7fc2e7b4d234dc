<?php

final class Shop
{
    public function __construct(private string $url, private string $apiKey, private string $secretKey)
    {
    }

    public function pointsOf(string $customer): int
    {
        return $this->call('GET', '/customers/' . rawurlencode($customer) . '/balance')['availablePointsBalance'];
    }

    /** What was charged to the card, or null if that was declined. */
    public function pay(string $customer, string $orderId, float $price, int $points, string $card): ?float
    {
        $now = date(DATE_ATOM);
        $hold = $this->call('POST', '/transactions/hold', ['customerId' => $customer, 'pointsToHold' => $points, 'transactionTime' => $now]);
        if ($card === 'declined') {
            $this->call('DELETE', "/transactions/hold/{$hold['holdReference']}");
            return null;
        }
        $due = $price - $hold['holdAmount'];
        $this->call('POST', '/orders', [
            'customerId' => $customer, 'orderId' => $orderId, 'orderDate' => $now,
            'totalPrice' => $price, 'totalDiscount' => $hold['holdAmount'], 'totalPaid' => $due,
            'redemption' => ['pointsHoldReference' => $hold['holdReference']],
        ]);
        return $due;
    }

    private function call(string $method, string $path, ?array $body = null): ?array
    {
        $headers = ["apikey: $this->apiKey", "secretkey: $this->secretKey", 'Content-Type: application/json'];
        $http = ['method' => $method, 'header' => $headers, 'content' => $body ? json_encode($body) : ''];
        $reply = @file_get_contents("$this->url/api/v4.0/integrations$path", false, stream_context_create(['http' => $http]));
        return $reply === false ? throw new RuntimeException(error_get_last()['message']) : json_decode($reply, true);
    }
}
