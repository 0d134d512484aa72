"""Price one instrument."""
