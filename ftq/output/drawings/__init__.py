"""Fault trees and event trees as pictures: our own layout in SVG, and source for Graphviz and Mermaid."""
