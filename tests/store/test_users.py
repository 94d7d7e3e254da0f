from concurrent.futures import ThreadPoolExecutor

import pytest

from hydrodash.messages import InputError


@pytest.fixture
def users(job_queue):
    return job_queue.store.users


def test_accounts(users):
    users.add("ana", "hash", "editor")
    with pytest.raises(InputError, match="already"):
        users.add("ana", "other", "viewer")
    token = users.get("ana").session_token
    users.set_role("ana", "viewer")
    assert users.by_session_token(token).role == "viewer"
    users.set_password("ana", "new")
    assert users.by_session_token(token) is None
    assert [user.password_hash for user in users.list()] == ["new"]
    assert users.get("ana\0") is None
    users.remove("ana")
    with pytest.raises(InputError, match="no user"):
        users.remove("ana")


def test_simultaneous_callers_share_one_secret_and_one_limit(users):
    with ThreadPoolExecutor(6) as pool:
        assert len(set(pool.map(lambda _: users.secret(), range(6)))) == 1
        waits = list(pool.map(lambda _: users.take_attempt("ana", 5, 600), range(12)))
    assert waits.count(0) == 5 and all(wait == 0 or 500 < wait <= 600 for wait in waits)
    assert users.take_attempt("ben", 1, -1) == users.take_attempt("ben", 1, 600) == 0  # the first has expired
    users.clear_attempts("ana")
    assert users.take_attempt("ana", 5, 600) == 0
