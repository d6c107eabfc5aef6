"""A study: its keys, its file, and the cases that it stands for."""
