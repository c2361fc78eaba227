"""Bench sheets and reports, as PDF files and Excel workbooks."""
