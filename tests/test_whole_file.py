import pytest

from fesection.files import whole_file


def test_a_file_is_made_with_the_rights_of_its_folder(tmp_path):
    """On Windows a file inherits the rights of the folder it is made in, and keeps them."""
    (tmp_path / "plain").mkdir()
    (tmp_path / "plain.txt").write_text("a")
    with whole_file(tmp_path / "a.txt") as scratch:
        assert scratch.parent.stat().st_mode == (tmp_path / "plain").stat().st_mode
        scratch.write_text("a")
    assert (tmp_path / "a.txt").stat().st_mode == (tmp_path / "plain.txt").stat().st_mode


def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path):
    (tmp_path / "a.txt").write_text("old")
    with pytest.raises(KeyError), whole_file(tmp_path / "a.txt") as scratch:
        scratch.write_text("new")
        raise KeyError
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.txt", "old")]
