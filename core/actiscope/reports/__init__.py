"""Everything that leaves the program: tables, the PDF, and the files of other programs."""
