"""Connections between the statistics and the outside: files, the command line, river, MQTT, Spark, plots."""
