"""What users take away: the briefing, the workbook and result files."""
