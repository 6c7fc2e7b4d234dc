# yaml-language-server: $schema=scenario.schema.json
# An overlay for session tokens, which need a secret key of exactly 32 bytes:
#   gameball-sandbox --scenario demo --scenario mobile
keys: {secretKey: sandbox-secret-key-for-mobile-32}
