"""Encryption for mqtts:// and wss://."""

import ssl
from pathlib import Path

from ..._files import InputError


def tls_context(authorities: Path | None, certificate: Path | None, key: Path | None) -> ssl.SSLContext:
    """Verifies the broker's certificate and its name. There is no way to turn that off."""
    try:
        context = ssl.create_default_context(cafile=authorities)
    except OSError as error:
        raise InputError(f"--ca-file {authorities} cannot be used: {error.strerror}") from None
    if authorities:
        # Python 3.13 began to insist on X.509 extensions that the recipe in mosquitto-tls(7) leaves out.
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    if certificate:
        try:
            context.load_cert_chain(certificate, key, password="")  # or OpenSSL would wait for one at the terminal
        except OSError as error:
            raise InputError(f"--cert-file and its unencrypted key cannot be used: {error.strerror}") from None
    return context
