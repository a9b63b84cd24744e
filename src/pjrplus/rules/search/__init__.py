"""Rules that search for the committee of lowest tau."""
