"""The fast engine: pabutools' committees, ties included. Floats shortlist, fractions decide."""
