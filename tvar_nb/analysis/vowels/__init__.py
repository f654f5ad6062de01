"""A vowel study's labels, table and chart."""
