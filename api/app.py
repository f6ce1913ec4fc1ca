"""Puts the routes and the pages together."""

import threading
from importlib.metadata import version

from fastapi import FastAPI, Security
from fastapi.security import HTTPBearer
from fastapi_offline import FastAPIOffline

from axlegauge.api.gate import Access, Gate
from axlegauge.api.guessing import Guesses
from axlegauge.api.heavy_jobs import PLACES, HeavyJobs
from axlegauge.api.job_requests import JobRequests
from axlegauge.api.limits import Limited
from axlegauge.api.pages import add_pages
from axlegauge.api.problems import answer_with_problems, documented
from axlegauge.api.routes import access as access_routes
from axlegauge.api.routes import (
    archives,
    assessment,
    automatic,
    calculators,
    comparisons,
    design,
    details,
    duties,
    housings,
    imports,
    jobs,
    materials,
    options,
    records,
    rig,
    samples,
    speeds,
    status,
    wizard,
)
from axlegauge.api.schema_names import publish_schema_names
from axlegauge.daq.station.station import Station
from axlegauge.daq.station.wizard import Wizard
from axlegauge.records.db.store import Store
from axlegauge.records.services.rechecking import Rechecker


def create_app(store: Store, station: Station | None, access: Access) -> FastAPI:
    """With no station, the routes that need one answer 409."""
    simulated = bool(station and station.simulated)
    app = FastAPIOffline(
        title="axlegauge (simulated rig)" if simulated else "axlegauge",
        summary="Strain records, damage and life of truck axle housings.",
        version=version("axlegauge"),
        docs_url=None,
        redoc_url=None,
        responses=documented(400, 401, 403, 409, 413),
        # Only for the description: the gate does the checking.
        dependencies=[Security(HTTPBearer(auto_error=False))],
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.store, app.state.station = store, station
    app.state.rechecker = Rechecker(store)
    store.derived.worker.start()
    app.state.wizard = station and Wizard(station)
    # Another process may write to a store that this one only reads, and would not tell of it.
    connections = store.connections
    heavy_jobs = HeavyJobs(lambda: None if connections.read_only else connections.revision)
    app.state.heavy_jobs, app.state.uploads = heavy_jobs, threading.Semaphore(PLACES)
    app.state.credentials, app.state.guesses = access.credentials, Guesses()
    app.add_middleware(JobRequests, jobs=heavy_jobs, free_bytes=store.free_bytes)
    app.add_middleware(Limited)
    app.add_middleware(Gate, access=access)
    answer_with_problems(app)
    of_records = (records, imports, samples, assessment, details, speeds, archives)
    for routes in (
        status,
        *of_records,
        automatic,
        wizard,
        housings,
        duties,
        comparisons,
        materials,
        options,
        calculators,
        design,
        jobs,
        access_routes,
    ):
        app.include_router(routes.router, prefix="/api/v1")
    app.include_router(wizard.saved, prefix="/api/v1")
    if simulated:
        app.include_router(rig.router, prefix="/api/v1")
    add_pages(app)
    publish_schema_names(app)
    return app
