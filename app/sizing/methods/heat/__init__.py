"""Heat flow by VDI 2055, and what builds on it: target thickness and temperature change."""
