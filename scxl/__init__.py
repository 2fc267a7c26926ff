"""A supply chain re-planner that lives in Excel."""

__version__ = "0.1.0"
