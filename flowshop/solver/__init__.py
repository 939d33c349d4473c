"""From a request to its result: search for an order, then judge it. Only this part needs numba."""
