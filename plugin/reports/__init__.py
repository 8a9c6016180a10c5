"""The parts of a report: the HTML page, maps and plots."""
