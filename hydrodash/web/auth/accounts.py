"""Names, passwords, and the limit on guessing them."""

import logging
import math
import re
import secrets
import unicodedata
from functools import cache

from werkzeug.security import check_password_hash, generate_password_hash

from hydrodash.messages import N_, InputError
from hydrodash.store import Role, User
from hydrodash.store.users import Users

ROLE_LABELS: dict[Role, str] = {"editor": N_("Editor"), "viewer": N_("Viewer")}
SHORTEST_PASSWORD, LONGEST_PASSWORD = 8, 256
ATTEMPT_WINDOW_SECONDS = 15 * 60
ATTEMPTS_ON_NAME_FROM_ADDRESS, ATTEMPTS_FROM_ADDRESS, ATTEMPTS_ON_NAME = 5, 100, 50

log = logging.getLogger(__name__)


class TooManyAttempts(InputError):
    def __init__(self, wait_seconds: float) -> None:
        super().__init__(
            N_("Too many attempts. Try again in {minutes} min."), minutes=math.ceil(wait_seconds / 60)
        )
        self.wait_seconds = wait_seconds


def plain_name(name: str) -> str:
    """Fold a user's name to one case, since tablets capitalise what is typed."""
    return unicodedata.normalize("NFKC", name).strip().lower()


def checked_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.@+-]{0,63}", plain_name(name)):
        raise InputError(
            "A name has up to 64 letters, digits and . _ - @ +, starting with a letter or digit."
        )
    return plain_name(name)


def hash_password(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise InputError(
            "A password has from {shortest} to {longest} characters.",
            shortest=SHORTEST_PASSWORD,
            longest=LONGEST_PASSWORD,
        )
    if not password.isprintable():
        raise InputError("The password has a character that cannot be typed into the sign-in page.")
    return generate_password_hash(unicodedata.normalize("NFKC", password), method="scrypt")


@cache
def _decoy_hash() -> str:
    return hash_password(secrets.token_urlsafe())


def authenticate(users: Users, name: str, password: str, address: str) -> User:
    """Return the user with this name and password.

    A wrong name looks, and takes as long, as a wrong password.
    """
    name = plain_name(name)
    pair_key, name_key = f"pair {address} {name}", f"name {name}"
    # In this order, one address cannot use up a name's attempts and so lock its owner out.
    limits = {
        pair_key: ATTEMPTS_ON_NAME_FROM_ADDRESS,
        f"address {address}": ATTEMPTS_FROM_ADDRESS,
        name_key: ATTEMPTS_ON_NAME,
    }
    for key, limit in limits.items():
        if wait_seconds := users.take_attempt(key, limit, ATTEMPT_WINDOW_SECONDS):
            log.warning("sign-in blocked after too many attempts address=%s", address)
            raise TooManyAttempts(wait_seconds)
    user, decoy = users.get(name), _decoy_hash()
    right = check_password_hash(
        user.password_hash if user else decoy, unicodedata.normalize("NFKC", password)
    )
    if not (user and right):
        log.warning("sign-in failed user=%s address=%s", user.name if user else "(unknown)", address)
        raise InputError("The name or the password is wrong.")
    users.clear_attempts(pair_key)
    users.clear_attempts(name_key)
    log.info("signed in user=%s address=%s", user.name, address)
    return user
