# Each hook takes a folder of models in `args`. It is not given the changed files alone, since a change to
# an included file or to shared data affects models that did not change.
- id: ftq-validate
  name: Validate fault trees
  description: Read each model, and report errors, unused parts and constant tops.
  entry: ftq validate
  args: [models]
  language: python
  files: (?i)\.(ya?ml|xml|json|opsa|mef)$
  pass_filenames: false

- id: ftq-check
  name: Check fault trees
  description: Pass or fail each model on its requirements, from guaranteed bounds.
  entry: ftq check
  args: [models]
  language: python
  files: (?i)\.(ya?ml|xml|json|opsa|mef)$
  pass_filenames: false
