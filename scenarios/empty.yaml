# yaml-language-server: $schema=scenario.schema.json
# The default programme, and no customers or coupons.
version: 1
