"""Verdicts on one model, and the bounds, baselines and evidence behind them."""
