<phpunit bootstrap="tests/bootstrap.php" cacheResult="false">
  <testsuites>
    <testsuite name="shop"><directory>tests</directory></testsuite>
  </testsuites>
</phpunit>
