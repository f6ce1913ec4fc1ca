"""The names under which the API's description lists its models.

Clients are generated from that description, so a model keeps the name that it was released with,
whatever its class is called.
"""

from typing import Any

from fastapi import FastAPI

from axlegauge.api.routes.jobs import describe_acceptance

_PREFIX = "#/components/schemas/"
# From a class's name to its published one, where the two differ.
_PUBLISHED = {
    "DutyLives": "Yardstick",
    "FileDescription": "Description-Output",
    "Finding": "TrustFinding",
    "QualityFinding": "Finding",
    "RecordChanges": "Description-Input",
}


def publish_schema_names(app: FastAPI) -> None:
    """Make the app's OpenAPI document use the published names, and show which routes give jobs."""
    by_class_name = app.openapi

    def openapi() -> dict[str, Any]:
        document: dict[str, Any] = _with_published_references(by_class_name())
        describe_acceptance(document)
        schemas = document["components"]["schemas"]
        document["components"]["schemas"] = {
            _PUBLISHED.get(name, name): schema for name, schema in schemas.items()
        }
        return document

    app.openapi = openapi  # type: ignore[method-assign]


def _with_published_references(part: Any) -> Any:
    """Return a copy of any part of the document."""
    if isinstance(part, dict):
        return {key: _with_published_references(value) for key, value in part.items()}
    if isinstance(part, list):
        return [_with_published_references(value) for value in part]
    if isinstance(part, str) and part.startswith(_PREFIX):
        name = part.removeprefix(_PREFIX)
        return _PREFIX + _PUBLISHED.get(name, name)
    return part
