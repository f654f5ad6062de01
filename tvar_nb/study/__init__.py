"""What needs the rows of many recordings. Tables go in, and tables and figures come out."""
