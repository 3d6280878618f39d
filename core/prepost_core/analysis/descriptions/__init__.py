"""What describes the people, their values and the model's residuals."""
