"""What a model's past errors say about its next ones, and how forecasts are scored."""
