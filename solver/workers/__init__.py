"""Processes: the supervisor, the pool and Dask. A solver library loads only in a worker."""
