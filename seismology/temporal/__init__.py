"""Self-exciting processes in time. Times are days from the start of the observation, and rates are a day."""
