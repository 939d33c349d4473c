"""Finding an order."""
