"""What is wrong with a catalogue: outages, duplicates and under-recording."""
