<?php

use PHPUnit\Framework\TestCase;

final class CheckoutTest extends TestCase
{
    use GameballSandbox;

    private Shop $shop;

    protected function setUp(): void
    {
        $this->shop = new Shop($this->gameball->baseUrl, $this->gameball->apiKey, $this->gameball->secretKey);
    }

    public function testTakesPointsOffThePrice(): void
    {
        $this->assertEquals(120 - 10, $this->shop->pay('alice', 'A-1', 120, 100, 'good'));
    }

    public function testChargesNothingToADeclinedCard(): void
    {
        $this->assertNull($this->shop->pay('alice', 'A-1', 120, 100, 'declined'));
    }

    public function testShowsThePoints(): void
    {
        $this->control('POST', '/seed', ['customers' => [['customerId' => 'erin', 'points' => 50]]]);
        $this->assertSame(50, $this->shop->pointsOf('erin'));
    }

    public function testTellsOfAnOutage(): void
    {
        $this->control('POST', '/faults', ['path' => '/customers/*/balance', 'status' => 503]);
        $this->expectExceptionMessage('503');
        $this->shop->pointsOf('alice');
    }
}
