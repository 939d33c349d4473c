def problem(answer, status, code):
    """Check that an answer, of Flask's test client or of requests, is this error in full; return its body."""
    assert (answer.status_code, answer.headers["Content-Type"]) == (status, "application/problem+json"), (
        answer.text
    )
    body = answer.json() if callable(answer.json) else answer.json
    assert (body["status"], body["code"], body["type"]) == (status, code, f"urn:flowshop:problem:{code}")
    assert body["title"] and body["detail"]
    assert body["request_id"] == answer.headers["X-Request-Id"]
    return body


def faults(answer):
    """The places and codes in a 422."""
    return {(fault["path"], fault["code"]) for fault in problem(answer, 422, "invalid_request")["errors"]}
