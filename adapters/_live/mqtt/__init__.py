"""The connection to a broker, which serves as a source and as a sink."""
