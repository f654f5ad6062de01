"""parselmouth objects in and out."""
