"""The exact search. It needs only enclosures of f and Df, and hands the bulk of a formula to the kernel."""
