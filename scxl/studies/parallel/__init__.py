"""Many like solves, on this computer's cores or on a Dask cluster."""
