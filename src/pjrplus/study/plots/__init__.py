"""Stage 6: figures, each written as PNG and PDF."""
