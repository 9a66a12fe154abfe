"""Positions, the coast, shelter, routes and areas. Nothing here changes once it is made.

shapely and pyproj are imported where they are used, because they are an extra.
"""
