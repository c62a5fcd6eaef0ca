"""From Świgra's packed forests to readings."""
