"""One file for each page of the manual. Its `figures` gives that page's tables, and the README's line."""
