"""The screens of bids."""
