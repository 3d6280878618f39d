"""What a result estimates, and the scale that an outcome is analysed on. Nothing heavy is imported."""
