"""The JSON routes. The application includes the `router` of every module under /api/v1."""
