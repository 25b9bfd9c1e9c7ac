"""`regionfrag bridge`: the design check, and damage limits from analyses or tests."""
