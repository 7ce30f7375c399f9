"""Fault trees as pictures: our own layout in SVG, and source for Graphviz and Mermaid."""
