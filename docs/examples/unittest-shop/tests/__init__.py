from gameball_sandbox import export_keys

export_keys({"LOYALTY_URL": "{api_url}"})  # And the three GAMEBALL_ variables.
