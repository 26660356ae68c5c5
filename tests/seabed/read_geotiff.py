"""Prints as JSON what tifffile, which shares no code with Reckon or libtiff, finds in each GeoTIFF."""

import json
import sys
from typing import Any

import numpy
import tifffile  # type: ignore


def describe(path: str) -> dict[str, Any]:
    with tifffile.TiffFile(path) as tiff:
        page = tiff.pages[0]
        keys = page.geotiff_tags
        pixels = page.asarray()
        facts = {"keys": keys, "no_data": page.tags["GDAL_NODATA"].value}
    depths = pixels[:, :, 0]
    row, column = numpy.unravel_index(numpy.nanargmin(depths), depths.shape)
    west, north = keys["ModelTiepoint"][3:5]
    across, down = keys["ModelPixelScale"][:2]
    return facts | {
        "empty_cells": int(numpy.isnan(depths).sum()),
        "points": float(numpy.nansum(pixels[:, :, 1])),
        "median_depth_m": float(numpy.nanmedian(depths)),
        "peak": {
            "x_m": west + (column + 0.5) * across,
            "y_m": north - (row + 0.5) * down,
            "depth_m": float(depths[row, column]),
        },
    }


print(json.dumps([describe(path) for path in sys.argv[1:]]))
