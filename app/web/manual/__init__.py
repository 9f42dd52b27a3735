"""The planner's manual in the app: its pages, their search, and the page of each screen."""
