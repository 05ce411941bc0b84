"""Say what is wrong with a mirror's certificate, or with the user's own file of certificates."""

import os
import re
import ssl
import sys
from pathlib import Path

_BUNDLE_VARIABLES = ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE")  # requests takes the first that is set
# Windows words its message in the user's language, so only this code, CERT_E_EXPIRED, tells.
_EXPIRED_ON_WINDOWS = 0x800B0101


def certificate_fault(error: ssl.SSLCertVerificationError) -> str:
    reason = getattr(error, "verify_message", None) or str(error)
    fault = f"its certificate could not be verified ({reason})"
    is_expired_on_windows = getattr(error, "verify_code", None) == _EXPIRED_ON_WINDOWS
    if is_expired_on_windows or re.search("expired|not yet valid", reason):
        return f"{fault}. Check this computer's date. If that is right, try again another day"
    return (
        f"{fault}. If your network has a certificate of its own, set {_bundle_variable()} to the "
        "path of its .pem file"
    )


def bundle_fault() -> str | None:
    """Why the user's file of certificates cannot be used. None if it can, or if there is none."""
    variable = _bundle_variable()
    bundle = os.environ.get(variable)
    if not bundle or Path(bundle).is_dir():
        return None
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(bundle)
    except ssl.SSLError:
        if _is_der(Path(bundle)):
            return (
                f"{variable} names {bundle}, which is a certificate in DER form. Convert it to PEM "
                f"with `{_conversion_command(bundle)}`, and set {variable} to the new file"
            )
        problem = "holds no certificates in PEM form"
    except FileNotFoundError:
        problem = "does not exist"
    except OSError as error:
        problem = f"cannot be read ({error.strerror})"
    else:
        return None
    return f"{variable} names {bundle}, which {problem}. Correct {variable}, or unset it"


def _bundle_variable() -> str:
    """The variable that is in use, or else the one to recommend."""
    for variable in _BUNDLE_VARIABLES:
        if os.environ.get(variable):
            return variable
    return _BUNDLE_VARIABLES[0]


def _is_der(bundle: Path) -> bool:
    """DER is the binary form of a certificate, which Windows exports unless told otherwise."""
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(cadata=bundle.read_bytes())
    except (OSError, ValueError):
        return False
    return True


def _conversion_command(bundle: str) -> str:
    if sys.platform == "win32":
        return f'certutil -encode "{bundle}" certificate.pem'
    return f'openssl x509 -inform der -in "{bundle}" -out certificate.pem'
