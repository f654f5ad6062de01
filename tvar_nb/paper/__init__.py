"""The figures and tables of Rudoy, Quatieri and Wolfe, redrawn."""
