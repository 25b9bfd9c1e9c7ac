"""`regionfrag explain`: every number behind one asset's loss."""
