"""`hydrodash user`."""

import sys
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from hydrodash.cli.output import JsonFlag, print_json, print_table
from hydrodash.messages import InputError, _, fill

if TYPE_CHECKING:
    from hydrodash.store.users import Users

app = typer.Typer(
    help="Manage accounts. The server may keep running.", no_args_is_help=True, rich_markup_mode=None
)

# Imports are inside the commands, so that `hydrodash --help` does not load the store.
Role = Literal["editor", "viewer"]
_ROLE_HELP = "A viewer can look and download, but change nothing."


def _users() -> "Users":
    from hydrodash.config import load_config
    from hydrodash.store import open_store

    return open_store(load_config()).users


def _existing(name: str) -> str:
    from hydrodash.web.auth.accounts import plain_name

    if (user := _users().get(plain_name(name))) is None:
        raise InputError("There is no user called {name}.", name=name)
    return user.name


def _new_password_hash() -> str:
    """Ask for a password. It never comes from an argument, which other users of the machine could read."""
    from hydrodash.web.auth.accounts import hash_password

    if not sys.stdin.isatty():
        return hash_password(sys.stdin.readline().rstrip("\r\n"))
    password = typer.prompt(_("Password"), hide_input=True)
    password_hash = hash_password(password)
    if typer.prompt(_("Repeat it"), hide_input=True) != password:
        raise InputError("The two passwords differ. Nothing was changed.")
    return password_hash


@app.command()
def add(name: str, role: Annotated[Role, typer.Option(help=_ROLE_HELP)] = "editor") -> None:
    """Add an account. The password is asked for, or read from standard input."""
    from hydrodash.web.auth.accounts import checked_name

    name, users = checked_name(name), _users()
    users.add(name, _new_password_hash(), role)
    print(fill(_("Added {name} ({role})."), name=name, role=role))


@app.command("list")
def list_accounts(as_json: JsonFlag = False) -> None:
    """List the accounts."""
    users = _users().list()
    if as_json:
        print_json({"users": [{"name": user.name, "role": user.role} for user in users]})
    elif users:
        print_table([_("User name"), _("Role")], [[user.name, user.role] for user in users])
    else:
        print(_("There is no account yet"))


@app.command()
def password(name: str) -> None:
    """Set a new password, and sign the account out everywhere."""
    name = _existing(name)
    _users().set_password(name, _new_password_hash())
    print(fill(_("Changed the password of {name}."), name=name))


@app.command()
def role(name: str, role: Annotated[Role, typer.Argument(help=_ROLE_HELP)]) -> None:
    """Make an account an editor or a viewer, at once."""
    name = _existing(name)
    _users().set_role(name, role)
    print(fill(_("The role of {name} is now {role}."), name=name, role=role))


@app.command()
def remove(name: str) -> None:
    """Remove an account. Its runs stay, under its name."""
    name = _existing(name)
    _users().remove(name)
    print(fill(_("Removed {name}."), name=name))
