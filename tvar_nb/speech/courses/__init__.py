"""One smooth course of F1 to F3 for each token, with its errors. docs/trajectories.md has the method."""
