"""Readings from files, as people save them."""
