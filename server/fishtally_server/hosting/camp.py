"""HTTPS on a field camp's own network, and the page that walks a phone through trusting it."""

import ipaddress
import re
import socket
import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace

import ifaddr
import uvicorn
from litestar import Litestar, MediaType, Response, get

from fishtally_server import assets
from fishtally_server.config import Config
from fishtally_server.console.rendering import render
from fishtally_server.errors import BadRequest
from fishtally_server.hosting.certificates import Authority, is_address, tidy_host
from fishtally_server.hosting.process import Listener, origin
from fishtally_server.web import add_safety_headers


@dataclass(frozen=True)
class Camp:
    config: Config
    listener: Listener
    authority: Authority
    is_new: bool


def own_addresses() -> list[str]:
    """This computer's IPv4 addresses on a network, home-router ranges first."""
    found = [
        ipaddress.IPv4Address(each.ip)
        for adapter in ifaddr.get_adapters()
        for each in adapter.ips
        if isinstance(each.ip, str)
    ]
    usable = [str(each) for each in found if not (each.is_loopback or each.is_link_local)]
    return sorted(usable, key=lambda address: not address.startswith("192.168."))


def _own_names(host: str, addresses: Sequence[str]) -> list[str]:
    if host not in ("0.0.0.0", "::"):
        return [tidy_host(host)]
    if not addresses:
        raise BadRequest("This computer is on no network. Join the camp's Wi-Fi, then try again.")
    label = re.sub("[^a-z0-9-]", "", socket.gethostname().lower().partition(".")[0])
    return [*addresses, f"{label or 'fishtally'}.local"]


def pitch(
    config: Config, listener: Listener, given: Sequence[str], addresses: Sequence[str]
) -> Camp:
    """Keeps the authority that phones already trust, unless `given` has a name that it lacks."""
    file = config.data / "https" / "authority.pem"
    names = [tidy_host(name) for name in given]
    authority = Authority.read(file) if file.exists() else None
    is_new = not authority or not set(names) <= set(authority.names)
    if not authority or is_new:
        if file.exists():
            file.replace(file.with_suffix(".previous.pem"))
        authority = Authority.make(names or _own_names(listener.host, addresses))
        authority.save(file)

    name = (names or authority.names)[0]
    if not names and is_address(name) and name not in (*addresses, listener.host):
        raise BadRequest(
            f"Phones know this server as {name}, and this computer no longer has that address. "
            "A phone keeps its unsent records by address, so give the computer that one again in "
            "the router's settings. To move instead, have each phone save its changes to a file, "
            f"then add --name {next(iter(addresses), 'ADDRESS')}"
        )
    certificate = file.with_name("server.pem")
    authority.issue(authority.names, certificate)
    addressed = replace(
        config,
        public_url=config.public_url or origin("https", name, listener.port),
        trust_url=origin("http", name, listener.port + 1),
    )
    return Camp(addressed, replace(listener, certificate=certificate), authority, is_new)


def serve_trust_page(camp: Camp) -> None:
    """On the next port and in plain HTTP, since a phone cannot yet open anything else."""

    @get("/", media_type=MediaType.HTML)
    async def page() -> str:
        return render("hosting/trust.html", visit=None, camp=camp)

    @get("/fishtally-camp.crt")
    async def certificate() -> Response[bytes]:
        return Response(camp.authority.public_file, media_type="application/x-x509-ca-cert")

    app = Litestar(
        [page, certificate, assets.console_asset],
        before_send=[add_safety_headers],
        logging_config=None,
        openapi_config=None,
    )
    settings = uvicorn.Config(
        app, camp.listener.host, camp.listener.port + 1, log_config=None, access_log=False
    )
    threading.Thread(target=uvicorn.Server(settings).run, daemon=True).start()
