"""Figures, each written as PNG and PDF."""
