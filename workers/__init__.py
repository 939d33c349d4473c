"""Jobs on Redis and the Celery workers that run them."""
