"""The main job's folder, its QGIS project and its print layouts."""

from .folder import checked_folder, write_folder
