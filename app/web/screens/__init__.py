"""One module for each screen. The application includes the `router` of every one."""
