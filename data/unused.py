"""What a file held that the problem leaves out."""
