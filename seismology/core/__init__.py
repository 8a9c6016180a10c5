"""What everything else builds on: errors, messages, progress, kernels and threads."""
