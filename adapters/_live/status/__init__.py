"""The status page: what it shows, and its HTML."""
