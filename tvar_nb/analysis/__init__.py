"""What users call: any sound in, results in seconds out."""
