"""The sandbox's own routes: the control API, the inspector page and the API documentation."""
