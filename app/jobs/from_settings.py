"""From settings to a run manager."""

from app.jobs.limits import RunLimits
from app.jobs.manager import RunManager
from app.jobs.pages_first import Requests
from app.jobs.workers import OwnCores, Workers
from app.model.errors import InputError
from app.settings import Settings
from app.store.runs import Runs


def build_manager(settings: Settings, runs: Runs) -> RunManager:
    caps = RunLimits(settings.max_run_seconds, settings.runs_at_once, settings.runs_per_user)
    requests = Requests()
    return RunManager(runs, _workers(settings, requests), caps, requests)


def _workers(settings: Settings, requests: Requests) -> Workers:
    if settings.scheduler is None:
        return OwnCores(requests)
    tls = settings.scheduler_ca, settings.scheduler_cert, settings.scheduler_key
    if not (all(tls) if settings.scheduler.startswith("tls://") else not any(tls)):
        cause = "A tls:// address and WARDWALK_SCHEDULER_CA, _CERT and _KEY go together."
        raise InputError("WARDWALK_SCHEDULER", cause, "Set all four for TLS, or the address alone.")
    try:
        from app.jobs.cluster import Cluster
    except ImportError as error:
        cure = 'Install Wardwalk with its "cluster" extra.'
        raise InputError("WARDWALK_SCHEDULER", "Dask is not installed.", cure) from error
    return Cluster(settings.scheduler, *tls)
