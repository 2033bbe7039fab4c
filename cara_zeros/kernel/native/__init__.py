"""The source of the machine code. Only the compiler's process imports it, and with it numba."""
