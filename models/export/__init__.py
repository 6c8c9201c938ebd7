"""Results as spreadsheets, text and HTML. Users' words stay text in all of them."""
