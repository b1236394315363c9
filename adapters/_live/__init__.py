"""Live sources and sinks: MQTT, Prometheus, webhooks and the state file."""
