"""From cells to a layout. All guessing happens here, and `steps.py` gives its order."""
