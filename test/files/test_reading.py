import os

import pytest

from rte_ros.errors import InputError, RteError
from rte_ros.files import resources
from rte_ros.files.reading import MAX_LINES, MAX_TEXT_BYTES, read_text
from rte_ros.files.writing import write_atomically


def huge(path):
    path.touch()
    os.truncate(path, MAX_TEXT_BYTES + 1)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: None, "No such file"),
        (os.mkdir, "folder"),
        (os.mkfifo, "pipe"),
        (lambda path: path.symlink_to(os.devnull), "device"),
        (huge, "limit is 32 MB"),
        (lambda path: path.write_text("\n" * MAX_LINES + "1\n"), "more lines"),
        (lambda path: path.write_text(" \n"), "empty"),
        (lambda path: path.write_bytes(b"x,y\n1,2\n\0\0\0\0"), "line 3: a zero byte"),
        (lambda path: path.write_bytes(b"PK\x03\x04"), "save the sheet as CSV"),
        (lambda path: path.write_bytes(b"P5\n# c\n3 2\n255\n"), "is an image"),
        (lambda path: path.write_bytes("1,2".encode("utf-16")[:-1]), "cut short"),
    ],
)
def test_what_is_no_text_file_is_refused_by_name(tmp_path, make, cause):
    make(tmp_path / "given")
    with pytest.raises(InputError, match=f"given.*{cause}"):
        read_text(tmp_path / "given")


def test_writing_keeps_links_and_permissions(tmp_path):
    real, link = tmp_path / "new" / "real", tmp_path / "link"
    write_atomically(real, b"old")
    real.chmod(0o640)
    link.symlink_to(real)
    write_atomically(link, "né")
    assert link.is_symlink() and real.read_bytes() == "né".encode()
    assert real.stat().st_mode & 0o777 == 0o640


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    write_atomically(tmp_path / "file", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(tmp_path / "file", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_pipe_is_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="pipe"):
        write_atomically(tmp_path / "pipe", "text")
    assert (tmp_path / "pipe").is_fifo()


def test_shipped_files_are_found_in_the_prefix_that_holds_the_code(tmp_path, monkeypatch):
    wanted = tmp_path / "share" / "rte_ros" / "config" / "only_here.yaml"
    write_atomically(wanted, "")
    monkeypatch.setattr(resources, "PACKAGE", tmp_path / "lib/python3.12/site-packages/rte_ros")
    assert resources.shipped("config/only_here.yaml") == wanted
    with pytest.raises(RteError, match="absent"):
        resources.shipped("config/absent.yaml")
