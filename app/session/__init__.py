"""One visitor: their state, link and run, and what several views show of them."""
