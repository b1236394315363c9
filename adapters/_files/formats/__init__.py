"""A module for each kind of file, which finds its records and names its columns."""
