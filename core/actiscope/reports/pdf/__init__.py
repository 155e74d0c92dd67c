"""PDF files. Importing any module here imports ReportLab, which is slow."""
