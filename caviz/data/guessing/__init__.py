"""What a sheet or frame holds: its header, labels and totals, and the role of each column."""
