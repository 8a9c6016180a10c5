"""The HTML report and the JSON summary of a run, and each result's part of them."""
