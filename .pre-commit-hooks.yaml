# Each hook takes a folder of models in `args`, and runs on every commit. The changed files are no guide:
# pre-commit does not list deleted ones, and a model may include a file of any name, or take data from a table.
- id: ftq-validate
  name: Validate fault trees
  description: Read each model, and report errors, unused parts and constant tops.
  entry: ftq validate
  args: [models]
  language: python
  always_run: true
  pass_filenames: false

- id: ftq-check
  name: Check fault trees
  description: Pass or fail each model on its requirements, from guaranteed bounds.
  entry: ftq check
  args: [models]
  language: python
  always_run: true
  pass_filenames: false
