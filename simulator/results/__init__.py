"""A finished run: its tables, its summary, and the folder that it is saved in."""
