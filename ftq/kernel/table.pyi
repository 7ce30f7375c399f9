class Table:
    size: int
    work: int
    limit: int
