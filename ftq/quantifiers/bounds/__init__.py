"""Bounds from cut sets, singly and in pairs."""
