"""The exact searches. They take a `Problem` in the efficacy direction and return a `Front`."""
