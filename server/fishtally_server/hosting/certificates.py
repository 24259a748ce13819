"""A certificate authority for a field camp, which can vouch for this server's names alone.

Phones that trust it risk nothing else if the laptop is lost, since its name constraints keep its
key from signing for any other site.
"""

import datetime as dt
import ipaddress
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from fishtally_server import clock
from fishtally_server.errors import BadRequest

AUTHORITY_DAYS = 3650
SERVER_DAYS = 365  # renewed at every start; iOS refuses one of more than 825
CLOCK_SLACK = dt.timedelta(days=30)

_PEM = serialization.Encoding.PEM
_EVERY_ADDRESS = [x509.IPAddress(ipaddress.ip_network(each)) for each in ("0.0.0.0/0", "::/0")]


def is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True


def tidy_host(name: str) -> str:
    if is_address(name):
        return str(ipaddress.ip_address(name))
    if not re.fullmatch(r"[a-z0-9-]{1,63}(\.[a-z0-9-]{1,63})*", name.lower()):
        raise BadRequest(f'"{name}" is not a host name or an IP address.')
    return name.lower()


@dataclass(frozen=True)
class Authority:
    key: ec.EllipticCurvePrivateKey
    certificate: x509.Certificate

    @classmethod
    def make(cls, names: Sequence[str]) -> Self:
        key = ec.generate_private_key(ec.SECP256R1())
        # The stamp tells it from an earlier one in a phone's list.
        title = _subject(f"Fishtally camp {clock.now():%Y-%m-%d %H:%M}")
        permitted = [
            x509.IPAddress(ipaddress.ip_network(name)) if is_address(name) else x509.DNSName(name)
            for name in dict.fromkeys([*names, "localhost"])
        ]
        # A kind of name that the constraints do not mention would be left wide open.
        excluded = None if any(map(is_address, names)) else _EVERY_ADDRESS
        certificate = (
            _draft(title, title, key, AUTHORITY_DAYS)
            .add_extension(x509.BasicConstraints(ca=True, path_length=0), critical=True)
            .add_extension(x509.NameConstraints(permitted, excluded), critical=True)
            .add_extension(_key_usage(signs_certificates=True), critical=True)
            .sign(key, hashes.SHA256())
        )
        return cls(key, certificate)

    @classmethod
    def read(cls, file: Path) -> Self:
        try:
            pem = file.read_bytes()
            key = serialization.load_pem_private_key(pem, None)
            if isinstance(key, ec.EllipticCurvePrivateKey):
                return cls(key, x509.load_pem_x509_certificate(pem))
        except ValueError:
            pass
        raise BadRequest(f"{file} is damaged. Delete it, and have each phone trust the new one.")

    def save(self, file: Path) -> None:
        _save_private(file, self.key, self.certificate)

    @property
    def names(self) -> list[str]:
        constraints = self.certificate.extensions.get_extension_for_class(x509.NameConstraints)
        permitted = constraints.value.permitted_subtrees or []
        return [str(each.value).partition("/")[0] for each in permitted]

    @property
    def title(self) -> str:
        return str(self.certificate.subject.get_attributes_for_oid(NameOID.COMMON_NAME)[0].value)

    @property
    def fingerprint(self) -> str:
        return self.certificate.fingerprint(hashes.SHA256()).hex(" ").upper()

    @property
    def public_file(self) -> bytes:
        return self.certificate.public_bytes(serialization.Encoding.DER)

    def issue(self, names: Sequence[str], file: Path) -> None:
        """Writes a server's key and certificate."""
        key = ec.generate_private_key(ec.SECP256R1())
        alternatives = [
            x509.IPAddress(ipaddress.ip_address(name)) if is_address(name) else x509.DNSName(name)
            for name in names
        ]
        issuer = x509.AuthorityKeyIdentifier.from_issuer_public_key(self.key.public_key())
        certificate = (
            _draft(_subject("Fishtally server"), self.certificate.subject, key, SERVER_DAYS)
            .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
            .add_extension(_key_usage(signs_certificates=False), critical=True)
            .add_extension(x509.SubjectAlternativeName(alternatives), critical=False)
            .add_extension(issuer, critical=False)
            .sign(self.key, hashes.SHA256())
        )
        _save_private(file, key, certificate)


def _subject(common_name: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, common_name)])


def _draft(
    subject: x509.Name, issuer: x509.Name, key: ec.EllipticCurvePrivateKey, days: int
) -> x509.CertificateBuilder:
    start = clock.now() - CLOCK_SLACK
    return (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(issuer)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(start)
        .not_valid_after(start + dt.timedelta(days))
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
    )


def _key_usage(*, signs_certificates: bool) -> x509.KeyUsage:
    return x509.KeyUsage(
        digital_signature=True,
        key_cert_sign=signs_certificates,
        crl_sign=signs_certificates,
        content_commitment=False,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        encipher_only=False,
        decipher_only=False,
    )


def _save_private(
    file: Path, key: ec.EllipticCurvePrivateKey, certificate: x509.Certificate
) -> None:
    plain = key.private_bytes(_PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with os.fdopen(os.open(file, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "wb") as stream:
        stream.write(plain + certificate.public_bytes(_PEM))
