"""The API's JSON, with marshmallow: requests in; results, jobs and errors out."""
