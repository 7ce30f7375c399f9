"""Guaranteed bounds for tops whose exact BDD does not fit."""
