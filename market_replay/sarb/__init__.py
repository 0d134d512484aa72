"""Downloads the South African Reserve Bank's series into a tidy file."""
