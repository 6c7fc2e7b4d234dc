"""The v3 API, which the vendor's server SDKs speak. It translates, and owns no rule."""
