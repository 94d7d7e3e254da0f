"""Accounts, sign-in attempts and the secret, kept in SQL so that several web processes behave as one."""

import secrets
from collections.abc import Container
from dataclasses import dataclass, field
from typing import Literal, get_args

from sqlalchemy import Connection, Delete, Update, delete, func, insert, select, update

from hydrodash.messages import InputError
from hydrodash.records.packing import digest_of
from hydrodash.store.database import Database
from hydrodash.store.tables import facts, sign_in_attempts, users

Role = Literal["editor", "viewer"]
ROLES: tuple[Role, ...] = get_args(Role)


@dataclass(frozen=True)
class User:
    name: str
    password_hash: str = field(repr=False)
    role: Role
    session_token: str = field(repr=False)  # what a session holds; a new password renews it


class Users:
    def __init__(self, database: Database) -> None:
        self._database = database

    def list(self) -> list[User]:
        with self._database.read() as connection:
            return [User(*row) for row in connection.execute(select(users).order_by(users.c.name))]

    def get(self, name: str) -> User | None:
        return self._find("name", name)

    def by_session_token(self, token: str) -> User | None:
        return self._find("session_token", token)

    def add(self, name: str, password_hash: str, role: Role) -> None:
        with self._database.write() as connection:
            if connection.scalar(select(users.c.name).filter_by(name=name)):
                raise InputError("There is already a user called {name}.", name=name)
            connection.execute(
                insert(users).values(
                    name=name, password_hash=password_hash, role=role, session_token=_token()
                )
            )

    def set_password(self, name: str, password_hash: str) -> None:
        """Change a user's password, which ends their sessions."""
        self._change(name, update(users).values(password_hash=password_hash, session_token=_token()))

    def end_sessions(self, name: str) -> None:
        self._change(name, update(users).values(session_token=_token()))

    def set_role(self, name: str, role: Role) -> None:
        self._change(name, update(users).values(role=role))

    def remove(self, name: str) -> None:
        self._change(name, delete(users))

    def take_attempt(self, key: str, limit: int, window_seconds: float) -> float:
        """Count a sign-in attempt under `key` and return 0, or past the limit return the seconds to wait."""
        attempts, now, key = sign_in_attempts, self._database.now, _stored_key(key)
        with self._database.write(durable=False) as connection:
            connection.execute(delete(attempts).where(attempts.c.expires_at <= now))
            recent = select(func.count(), func.min(attempts.c.expires_at) - now).where(attempts.c.key == key)
            count, wait_seconds = connection.execute(recent).one()
            if count >= limit:
                return max(wait_seconds, 1.0)
            connection.execute(insert(attempts).values(key=key, expires_at=now + window_seconds))
            return 0.0

    def clear_attempts(self, key: str) -> None:
        with self._database.write(durable=False) as connection:
            connection.execute(delete(sign_in_attempts).filter_by(key=_stored_key(key)))

    def secret(self) -> str:
        """Return the key that signs cookies, made on first use."""
        kept = select(facts.c.value).filter_by(name="secret")
        with self._database.read() as connection:
            if secret := connection.scalar(kept):
                return secret
        with self._database.write() as connection:
            if not connection.scalar(kept):
                connection.execute(insert(facts).values(name="secret", value=_token()))
            return connection.execute(kept).scalar_one()

    def _find(self, column: str, value: str) -> User | None:
        if not value.isprintable():
            return None
        with self._database.read() as connection:
            row = connection.execute(select(users).where(users.c[column] == value)).first()
        return User(*row) if row else None

    def _change(self, name: str, statement: Update | Delete) -> None:
        with self._database.write() as connection:
            if not connection.execute(statement.where(users.c.name == name)).rowcount:
                raise InputError("There is no user called {name}.", name=name)


def renew_sessions(connection: Connection, keep: Container[str]) -> None:
    """End the sessions of every user whose token is not among `keep`."""
    for name, token in connection.execute(select(*users.c["name", "session_token"])).all():
        if token not in keep:
            connection.execute(update(users).filter_by(name=name).values(session_token=_token()))


def _token() -> str:
    return secrets.token_urlsafe(32)


def _stored_key(key: str) -> str:
    # Hashed: people type their password into the name field, and a name can be any length.
    return digest_of(key.encode(errors="replace"))
