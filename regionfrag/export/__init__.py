"""Results as files that people open.

`formats` lists what `regionfrag export` can write. The work is in `writers`, `styles`, `web`, `static_maps`, `plots`
and `report`. The modules beside them are what these share, above all the `fields`, `themes` and `roles` of layers.
"""

from regionfrag.export.web.writing import MapAnalysis, write_map
from regionfrag.export.writers.geopackage import write_geopackage
from regionfrag.export.writers.shapefiles import write_shapefiles

__all__ = ["MapAnalysis", "write_geopackage", "write_map", "write_shapefiles"]
