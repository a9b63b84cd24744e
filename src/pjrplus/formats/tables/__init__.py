"""Tables of ballots, as spreadsheets and forms export them."""
