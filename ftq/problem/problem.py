"""The old name, until its last users have moved."""

from ftq.problem.fault_tree import FaultTreeProblem as Problem

__all__ = ["Problem"]
