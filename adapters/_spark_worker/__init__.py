"""What runs on Spark's workers. Nothing here imports Spark."""
