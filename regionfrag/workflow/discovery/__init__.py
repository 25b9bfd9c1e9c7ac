"""Files of unknown content: what `regionfrag inspect` finds in them, and the region that `regionfrag init` drafts."""
