"""What tiers and labels mean: speakers, kinds of tier, pauses, alphabets and context."""
