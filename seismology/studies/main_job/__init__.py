"""The main job: from a catalogue to three maps, their pictures and a report."""
