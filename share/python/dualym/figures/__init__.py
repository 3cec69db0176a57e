"""The figures of dualym-plot."""
