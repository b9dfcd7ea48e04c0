"""Runs in other processes: sessions, their journals, and batches.

Nothing here imports a solver library until a worker needs it.
"""
