"""Layers, tables and grids as the files of GIS programs and spreadsheets, a module for each format."""
