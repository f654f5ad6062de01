"""How a run reads its TextGrids before it analyses anything: who speaks, and which labels count."""
