<?php
// Copy this file into your tests. Each test gets a sandbox of its own on the server at GAMEBALL_SANDBOX_URL.

use PHPUnit\Framework\Attributes\After;
use PHPUnit\Framework\Attributes\Before;

trait GameballSandbox
{
    /** With baseUrl, apiKey and secretKey. They are in GAMEBALL_BASE_URL and the other two variables as well. */
    protected ?object $gameball = null;

    /** Override it for other data. With none, a test gets a copy of the server's scenario. */
    protected function gameballScenario(): array
    {
        return [];
    }

    /** Call a route of the control API, as in $this->control('POST', '/clock', ['advance' => '11m']). */
    protected function control(string $method, string $route, array $body = []): ?array
    {
        $url = getenv('GAMEBALL_SANDBOX_URL') ?: throw new RuntimeException('Run under gameball-sandbox exec, or set GAMEBALL_SANDBOX_URL');
        $headers = ['Content-Type: application/json', 'apikey: ' . $this->gameball?->apiKey, 'Authorization: Bearer ' . getenv('GAMEBALL_SANDBOX_ADMIN_TOKEN')];
        $http = ['method' => $method, 'header' => $headers, 'content' => json_encode($body, JSON_INVALID_UTF8_SUBSTITUTE), 'ignore_errors' => true];
        $text = @file_get_contents(rtrim($url, '/') . "/_sandbox$route", false, stream_context_create(['http' => $http]));
        $reply = $text === false ? ['error' => "no sandbox answered at $url"] : json_decode($text ?: 'null', true, flags: JSON_THROW_ON_ERROR);
        return isset($reply['error']) ? throw new RuntimeException("$method $route: {$reply['error']}") : $reply;
    }

    /** @before */
    #[Before]
    protected function openGameballSandbox(): void
    {
        $made = $this->control('POST', '/sandboxes', $this->gameballScenario());
        $this->gameball = (object) (['baseUrl' => rtrim(getenv('GAMEBALL_SANDBOX_URL'), '/')] + $made);
        foreach (['BASE_URL' => 'baseUrl', 'API_KEY' => 'apiKey', 'SECRET_KEY' => 'secretKey'] as $name => $member) {
            putenv("GAMEBALL_$name=" . $_ENV["GAMEBALL_$name"] = $_SERVER["GAMEBALL_$name"] = $this->gameball->$member);
        }
        $this->tellOfGameball($made['warnings'] ?? []);
    }

    /** @after */
    #[After]
    protected function closeGameballSandbox(): void
    {
        if (!$this->gameball) {
            return;
        }
        $isNine = !method_exists($this, 'status');
        $passed = $isNine ? $this->getStatus() === 0 : $this->status()->isSuccess();
        $failed = $isNine ? $this->hasFailed() : $this->status()->isFailure() || $this->status()->isError();
        $ending = ['test' => $this->toString(), 'passed' => $passed, 'remove' => true, 'failOn' => ['findings', 'loose-ends']];
        $ending += ['skipped' => !$passed && !$failed, 'error' => $isNine ? $this->getStatusMessage() : $this->status()->message()];
        $report = $this->control('POST', '/finish', $ending);
        $this->gameball = null;
        $this->tellOfGameball([...$report['warnings'], ...($failed ? [$report['journal']] : [])]);
        if ($passed && $report['failure']) {
            $this->fail("{$report['failure']}\n{$report['journal']}");
        }
    }

    /** PHPUnit skips the hook above when tearDown throws. */
    protected function onNotSuccessfulTest(Throwable $t): never
    {
        $this->closeGameballSandbox();
        parent::onNotSuccessfulTest($t);
        throw $t;
    }

    private function tellOfGameball(array $notes): void
    {
        foreach ($notes as $note) {
            // From a separate process, PHPUnit takes anything on standard error for a failure.
            $stream = function_exists('__phpunit_run_isolated_test') ? 'php://output' : 'php://stderr';
            file_put_contents($stream, "\n{$this->toString()}: $note\n");
        }
    }
}
