"""The steps of the main job, and the folder that it writes."""
