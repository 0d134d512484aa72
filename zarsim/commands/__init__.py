"""The commands: one module each, with a Typer function named ``command``."""
