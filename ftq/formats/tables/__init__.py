"""Event tables: CSV files and Excel workbooks that give a model's events their data, one row each.

Reading goes from bytes to rows of text (`delimited`, `workbook`), from those to one record an event
(`records`, with `numbers`), and from records into the model (`reader`). `writer` goes the other way.
`spreadsheet` writes any rows as a workbook, and serves the result tables too.
"""
