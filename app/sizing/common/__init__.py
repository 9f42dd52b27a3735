"""What methods and sections share: notices, the step of a worked calculation, picking a size."""
