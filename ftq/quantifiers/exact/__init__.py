"""Exact methods: the BDD engine, and three second opinions that share no BDD code with it."""
