"""The files of SAPHIRE, Idaho National Laboratory's tool for plant models.

`saphsolve` reads its solver's input (.JSInp), with `json_records` for JSON that knows its lines.
`mard` reads its MAR-D export: `export` finds and splits the listed files, `mard_logic` reads the fault trees,
and `mard_events` the events. Both formats list sequences flat, and `event_trees` makes forks of them.
`conventions` has what else they share.

Neither format has a public specification: what is here was worked out from published models. So whatever is
not known to leave the numbers alone is refused by name. docs/other-tools.md lists the cases.
"""
