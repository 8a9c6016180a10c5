"""One thin file for each algorithm: declare, read, call, write.

The science is imported inside ``execute``, so that QGIS starts quickly and lists the algorithms even without it.
"""
