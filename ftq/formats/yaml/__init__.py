"""ftq's own format, for models that people write and review.

Reading goes from text, through `syntax`, to `nodes`, and then to `reader`. docs/model-format.md describes it.
"""
