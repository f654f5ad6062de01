"""What the analyses take: sounds, TextGrids, the stretches to analyse, and examples."""
