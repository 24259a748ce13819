"""Starts uvicorn, and stops it cleanly."""

import gc
import json
import logging
import os
import signal
import socket
import sys
from dataclasses import asdict, dataclass
from pathlib import Path

import uvicorn
from litestar.types import ASGIApp

from fishtally_server.config import Config
from fishtally_server.errors import BadRequest
from fishtally_server.hosting import logs

logger = logging.getLogger(__name__)

SHUTDOWN_SECONDS = 20
_CONFIG_VARIABLE = "_FISHTALLY_WORKER_CONFIG"


@dataclass(frozen=True)
class Listener:
    host: str
    port: int
    workers: int = 1
    trusted_proxies: str = "127.0.0.1"
    log_level: str = "info"
    certificate: Path | None = None
    """A PEM file with the key and the chain."""

    @property
    def url(self) -> str:
        host = "localhost" if self.host in ("0.0.0.0", "::") else self.host
        return origin("https" if self.certificate else "http", host, self.port)


def origin(scheme: str, host: str, port: int) -> str:
    return f"{scheme}://{f'[{host}]' if ':' in host else host}:{port}"


def require_free(host: str, port: int) -> None:
    """Fails before any slow work, and in plain words."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        # Not os.strerror, which does not know Windows's socket errors.
        cause = (error.strerror or str(error)).partition(" (while")[0].rstrip(".")
        raise BadRequest(
            f"Cannot listen on {host}, port {port}: {cause}. Stop whatever uses it, or give "
            "another --port or --host."
        ) from error


def worker_app() -> ASGIApp:
    """Each worker process starts here, with nothing but its environment."""
    from fishtally_server.app import create_app

    settings = json.loads(os.environ[_CONFIG_VARIABLE])
    app = create_app(Config(**settings | {"data": Path(settings["data"])}))
    # A batch makes thousands of short-lived objects. Without this, each few hundred of them set
    # off the garbage collector, which now and then walks all the libraries' objects too.
    gc.freeze()
    gc.set_threshold(50_000)
    # A sync passes between threads dozens of times. Beside a thread that is making a report, each
    # pass would wait out the default 5 ms.
    sys.setswitchinterval(0.0005)
    return logs.logged(app)


def run(config: Config, listener: Listener) -> None:
    """Returns after Ctrl+C or SIGTERM, once the requests under way are answered."""
    os.environ[_CONFIG_VARIABLE] = json.dumps(asdict(config), default=str)
    # Uvicorn raises the signal again when it has finished, which would look like a crash.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    uvicorn.run(
        f"{__name__}:{worker_app.__name__}",
        factory=True,
        host=listener.host,
        port=listener.port,
        workers=listener.workers,
        forwarded_allow_ips=listener.trusted_proxies,
        ssl_certfile=listener.certificate,
        log_config=logs.settings(listener.log_level),
        access_log=False,
        server_header=False,
        lifespan="on",
        timeout_keep_alive=75,  # longer than proxies keep theirs
        timeout_graceful_shutdown=SHUTDOWN_SECONDS,
        timeout_worker_healthcheck=60,
    )
    logger.info("Stopped.")
