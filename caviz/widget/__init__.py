"""The anywidget, its runner and its snapshots."""
