"""What is on disk: the columns, the ballots and the format version."""
