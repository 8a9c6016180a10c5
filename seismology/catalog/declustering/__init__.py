"""Sort events into clusters, each with one main shock."""
