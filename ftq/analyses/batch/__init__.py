"""Many models in one run, for `ftq batch`, `ftq check` and `ftq validate`.

`discover` finds the models. Each becomes a job (`jobs`) that runs `quantify`, `check` or `validate`, on local
processes (`pool`) or on Dask (`cluster`, `cluster_worker`). `journal` saves the outcomes for --resume.
"""
