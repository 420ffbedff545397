"""Running trials: tasks, the collector that counts them, and the executors that do the work."""
