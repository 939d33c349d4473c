"""Kernels that price 32 moves or scenarios at a time. They may round; exact timing has the last word."""
