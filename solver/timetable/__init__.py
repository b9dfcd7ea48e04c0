"""Arranges a coloring once its colors are settled: even loads, and exams kept apart."""
