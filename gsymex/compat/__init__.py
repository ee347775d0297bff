"""What only the files and pickles of older releases need."""
