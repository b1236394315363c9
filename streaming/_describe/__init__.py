"""What the signal is doing and where it is going: its level, rate and forecast. Nothing here waits for significance."""
