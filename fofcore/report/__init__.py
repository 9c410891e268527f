"""The board paper as a PDF, and its figures as a workbook."""
