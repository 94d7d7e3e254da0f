"""The words of headings, titles and legends are given their meaning."""
