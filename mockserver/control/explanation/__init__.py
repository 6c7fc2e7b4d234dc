"""Why a request moved the points that it did: the rules' own results, put into words when someone looks."""

from mockserver.control.explanation.earning import ExplainedPart, Explanation

__all__ = ["ExplainedPart", "Explanation"]
