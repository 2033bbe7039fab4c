"""Every zero of a real system, counted and located with proof."""
