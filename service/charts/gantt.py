from typing import Any


def gantt_svg(document: dict[str, Any], result: dict[str, Any]) -> str:
    return '<svg xmlns="http://www.w3.org/2000/svg"/>'
