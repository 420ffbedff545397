"""Reading and writing users' files of vectors."""
