"""State as bytes: the envelope, each format, and the migrations between them."""
