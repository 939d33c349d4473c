"""Vector kernels that rank moves. They may round or simplify, since exact timing has the last word."""
