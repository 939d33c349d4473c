"""The yardstick of service_load: a Flask route that does nothing, under the service's own gunicorn set-up."""

from flask import Flask

from service.running.api import Gunicorn
from service.running.listener import listen
from workers.settings import Settings

app = Flask(__name__)


@app.get("/v1/jobs/<job_id>")
def poll(job_id: str) -> dict[str, str]:
    return {"id": job_id, "status": "queued"}


if __name__ == "__main__":
    settings = Settings.from_env()
    Gunicorn(app, listen(settings), settings).run()
