"""Searches for heavy stable sets."""
