import subprocess

import pytest

from tests.release.conftest import git


def set_owner(repository, *words):
    return subprocess.run([repository / "scripts/set-owner", *words], capture_output=True, text=True, check=False)


@pytest.mark.parametrize(("given", "address"), [("octo-cat", "octo-cat/cellwarden"), ("octo/bms.x", "octo/bms.x")])
def test_the_address_is_filled_in_everywhere(repository, given, address):
    (repository / "unnamed").write_text("github://{0}/cellwarden@v1 @{0} {0}S".format("OWNER"))
    git(repository, "add", "unnamed")
    assert set_owner(repository, given).returncode == 0
    assert (repository / "unnamed").read_text() == f"github://{address}@v1 @{address.split('/')[0]} OWNERS"
    assert git(repository, "grep", "-lw", "OWNER").split() == ["scripts/set-owner", "tests/release/test_set_owner.py"]
    assert "already filled in" in set_owner(repository, given).stderr


def test_a_name_that_github_would_refuse_changes_nothing(repository):
    for words in [(), ("a b",), ("a/b/c",), ("a&b",), ("https://github.com/a",), ("a", "b")]:
        result = set_owner(repository, *words)
        assert (result.returncode, result.stderr[:6]) == (2, "Usage:")
    assert git(repository, "status", "--porcelain") == ""
