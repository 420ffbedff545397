"""What a simulation found: a result, its file, pooling and plots."""
