<?php
// Composer's autoloader does this in a larger project.
require __DIR__ . '/../Shop.php';
require __DIR__ . '/GameballSandbox.php';
