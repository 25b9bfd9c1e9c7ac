"""`regionfrag fit`: fragility curves from observed damage."""
