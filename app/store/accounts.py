"""How a person gets in: the first administrator, one-time links, and passwords."""

import hmac
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.model.errors import InputError
from app.model.names import name_key
from app.store.account_tables import AccountRow, CredentialRow
from app.store.credentials import Account, Caller, Kind, issue, matching, other_sessions, revoke_all, spend
from app.store.database import Database
from app.store.passwords import Passwords, require_strong
from app.store.people import LINK_LIFETIME, new_account
from app.store.sharing import adopt_unowned


class WrongPasswordError(InputError):
    """The password, or the username with it, is not the right one."""


class SpentLinkError(InputError):
    def __init__(self, kind: Kind) -> None:
        cure = "Sign in, or ask an administrator for a new link."
        if kind is Kind.SET_UP:
            cure = "Sign in, or use the link that Wardwalk printed when it last started."
        super().__init__("", "This link has been used or has expired.", cure)


@dataclass(frozen=True)
class NewSession:
    """What to call the session that a successful sign-in opens, and how long it lasts."""

    label: str
    lifetime: timedelta

    def open(self, session: Session, account_id: str) -> str:
        return issue(session, Kind.SESSION, account_id, self.lifetime, self.label)


class Accounts:
    """Hashing is slow by design, so it is always done outside a transaction."""

    def __init__(self, database: Database, passwords: Passwords) -> None:
        self._database = database
        self._passwords = passwords

    def exist(self) -> bool:
        with self._database.reading() as session:
            return _any_account(session)

    def issue_set_up_link(self) -> str:
        """The secret that makes the first administrator. It replaces any earlier one."""
        with self._database.writing() as session:
            revoke_all(session, None)
            return issue(session, Kind.SET_UP, None, LINK_LIFETIME)

    def require_set_up_link(self, secret: str) -> None:
        with self._database.reading() as session:
            link = session.scalar(select(CredentialRow.id).where(matching(Kind.SET_UP, secret)))
            if link is None or _any_account(session):
                raise SpentLinkError(Kind.SET_UP)

    def set_up(self, secret: str, username: str, password: str, new: NewSession) -> str:
        """Make the first administrator, who takes the projects made so far. Gives a session's secret."""
        self.require_set_up_link(secret)
        row = new_account(username, is_admin=True)
        row.password_hash = self._hash_new(password, row.username)
        with self._database.writing() as session:
            if not spend(session, Kind.SET_UP, secret) or _any_account(session):
                raise SpentLinkError(Kind.SET_UP)
            session.add(row)
            session.flush()
            adopt_unowned(session, row.id)
            return new.open(session, row.id)

    def invited(self, secret: str) -> Account:
        """Whose invitation or reset link this is."""
        query = select(AccountRow).join(CredentialRow).where(matching(Kind.LINK, secret))
        with self._database.reading() as session:
            if (row := session.scalar(query)) is None:
                raise SpentLinkError(Kind.LINK)
            return Account.of(row)

    def accept(self, secret: str, password: str, new: NewSession) -> str:
        """Choose a password through a link. Gives a session's secret."""
        account = self.invited(secret)
        password_hash = self._hash_new(password, account.username)
        with self._database.writing() as session:
            row = session.get(AccountRow, account.id, with_for_update=True)
            if row is None or not spend(session, Kind.LINK, secret):
                raise SpentLinkError(Kind.LINK)
            row.password_hash = password_hash
            return new.open(session, row.id)

    def sign_in(self, username: str, password: str, new: NewSession) -> str:
        """Gives a session's secret."""
        wrong = WrongPasswordError("", "The username or password is wrong.", "Check both and try again.")
        account_id, checked = self._verify(username, password, wrong)
        current = self._passwords.hash(password) if self._passwords.is_outdated(checked) else checked
        with self._database.writing() as session:
            _replace_hash(session, account_id, checked, current, wrong)
            return new.open(session, account_id)

    def browser_pass(self, username: str, browser_id: str) -> str | None:
        """What only a browser that has signed in as this person can show. A new password ends it."""
        query = select(AccountRow.password_hash).where(AccountRow.key == name_key(username))
        with self._database.reading() as session:
            if (key := session.scalar(query)) is None:
                return None
        return f"{browser_id}.{hmac.digest(key.encode(), browser_id.encode(), 'sha256').hex()}"

    def change_password(self, caller: Caller, current: str, password: str) -> None:
        """Every other browser is signed out."""
        wrong = WrongPasswordError("Current password", "It is wrong.", "Type it again.")
        account_id, checked = self._verify(caller.account.username, current, wrong)
        password_hash = self._hash_new(password, caller.account.username)
        with self._database.writing() as session:
            _replace_hash(session, account_id, checked, password_hash, wrong)
            revoke_all(session, account_id, other_sessions(caller))

    def _hash_new(self, password: str, username: str) -> str:
        require_strong(password, username)
        return self._passwords.hash(password)

    def _verify(self, username: str, password: str, wrong: InputError) -> tuple[str, str]:
        """The account's id, and the hash that the password matched."""
        query = select(AccountRow.id, AccountRow.password_hash).where(AccountRow.key == name_key(username))
        with self._database.reading() as session:
            account_id, stored = session.execute(query).first() or ("", None)
        if not self._passwords.matches(stored, password) or stored is None:
            raise wrong
        return account_id, stored


def _any_account(session: Session) -> bool:
    return session.scalar(select(AccountRow.id).limit(1)) is not None


def _replace_hash(session: Session, account_id: str, checked: str, new: str, wrong: InputError) -> None:
    row = session.get(AccountRow, account_id, with_for_update=True)
    # The password may have been reset while it was being checked.
    if row is None or row.password_hash != checked:
        raise wrong
    row.password_hash = new
