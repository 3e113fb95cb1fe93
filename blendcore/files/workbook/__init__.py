"""The workbook's sheets, to and from an instance."""
