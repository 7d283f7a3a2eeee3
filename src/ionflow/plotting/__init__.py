"""The one style, and plots of tables. Never solves."""
