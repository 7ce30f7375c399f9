"""Importance analysis: how much each event matters to a top."""
