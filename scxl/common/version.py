"""The version of scxl, for the modules that may not import the package's public face."""

__version__ = "2.0.0"
