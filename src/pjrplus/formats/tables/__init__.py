"""Tables: CSV files and workbooks. `reading.py` gives the steps."""
