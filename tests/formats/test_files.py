import errno
import fcntl
import os

import pytest

from designer import InputError
from designer.formats.files import exclusive


def fail_to_lock(monkeypatch, code):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(fcntl, "flock", refuse)


def check_that_a_second_run_is_refused(path):
    with exclusive(path):
        for _ in range(2):  # the first refusal must leave the lock in place
            with pytest.raises(InputError, match="another run"), exclusive(path):
                pass
    assert not list(path.parent.iterdir())


def test_a_lock_keeps_others_out_and_leaves_no_file(tmp_path):
    check_that_a_second_run_is_refused(tmp_path / "results")
    check_that_a_second_run_is_refused(tmp_path / "results")


def test_a_file_system_without_locks_still_keeps_others_out(tmp_path, monkeypatch):
    fail_to_lock(monkeypatch, errno.ENOSYS)
    with pytest.warns(UserWarning, match="flock"):
        check_that_a_second_run_is_refused(tmp_path / "results")


def test_a_lock_that_fails_is_named(tmp_path, monkeypatch):
    fail_to_lock(monkeypatch, errno.ENOLCK)
    with pytest.raises(InputError, match="cannot lock"), exclusive(tmp_path / "results"):
        pass
