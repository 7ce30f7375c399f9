"""Presenting results: tables, JSON, CSV, plots, drawings and reports. Nothing here computes a result.

A command turns its results into a `View`, and a writer prints that in the format asked for. Each row below
imports only from the rows under it.

    report              the HTML report
    batch               views of results for many models
    results             views of each analysis's results for one model
    drawings  plots     fault trees as pictures; curves and histograms
    writers  graphics   the output formats of a view; what SVG pictures share
    view  captions      what a command hands to a writer; the words on a tree's nodes
    text  files         numbers and names as text; safe output files
"""
