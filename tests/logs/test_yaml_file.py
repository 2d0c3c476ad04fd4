import pytest

from cellwarden.errors import InputError
from cellwarden.yaml_file import read_yaml

CLEAN = "name: Batería\ncell:\n  ohms: 1e-3\n  volts: [3.1, -2, 010]\nat: 12:30\non: true\n"
DATA = {"name": "Batería", "cell": {"ohms": 0.001, "volts": [3.1, -2, 10]}, "at": "12:30", "on": True}
LAUGHS = "a0: &a0 [1, 1]\n" + "".join(f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12))


def read(tmp_path, content, **options):
    path = tmp_path / "file.yaml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_yaml(path, **options)


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1252")),
        *(
            CLEAN.replace(*change)
            for change in [("\n", "\r"), ("  ", "\t"), (": ", ":\t"), (" ", "\xa0"), ("-2", "−2")]
        ),
        f"```yaml\n{CLEAN}```\n",
    ],
)
def test_gives_the_clean_result(tmp_path, content):
    assert read(tmp_path, content).data == DATA


REFUSALS = {
    "line 1: is empty": "# nothing\n",
    "line 1: must hold `key: value` lines": "- 1\n",
    "line 3: a is given twice, first on line 1": "a: 1\nb: 2\na: 3\n",
    "line 3: is indented with a tab": "a:\n  b: 1\n\tc: 2\n",
    "line 2: is not valid YAML": "a: 1\nb: c: d\n",
    "line 2: holds a control character": "a: 1\nb: \x01\n",
    "could not determine a constructor": "a: !!python/name:os.getcwd\n",
    "does not fit its !!tag": "a: !!int x\n",
    "nested more than 32 deep": "a: " + "[" * 500,
    "an alias contains itself": "a: &a [*a]\n",
    "more than 200,000 values": LAUGHS,
    "longer than 1,000,000 characters": "#" * 1_000_001,
}


@pytest.mark.parametrize("message", REFUSALS)
def test_is_refused(tmp_path, message):
    with pytest.raises(InputError) as refusal:
        read(tmp_path, REFUSALS[message])
    assert message in str(refusal.value)


def test_an_error_points_at_its_key_or_the_nearest_parent(tmp_path):
    file = read(tmp_path, CLEAN)
    assert str(file.error("wrong", "cell", "volts", 1)).endswith("file.yaml, line 4: wrong")
    assert str(file.error("missing", "cell", "absent")).endswith("file.yaml, line 2: missing")


def test_esphome_tags_load_as_text_on_request(tmp_path):
    assert read(tmp_path, "a: !secret key\nb: !include {file: x}\n", any_tags=True).data == {
        "a": "!secret key",
        "b": "!include",
    }
