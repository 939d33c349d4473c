"""Running the service: the listening socket, gunicorn, the embedded store and the supervisor."""
