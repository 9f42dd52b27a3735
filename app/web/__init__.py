"""The server: thin routes, one module a screen, and the JSON API."""
