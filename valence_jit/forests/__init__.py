"""From readings to counts: reduction, collapsing and EM selection."""
