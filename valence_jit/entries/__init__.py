"""What people read: entries, examples, comparisons and the page."""
