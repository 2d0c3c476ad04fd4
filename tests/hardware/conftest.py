from pathlib import Path

import jinja2
import pytest
import yaml

PACKAGES = Path(__file__).parents[2] / "esphome" / "packages"


class IncludeLoader(yaml.SafeLoader):
    """Leaves `!include` and `!extend` as their text."""


IncludeLoader.add_multi_constructor("!", lambda loader, _, node: loader.construct_scalar(node))


@pytest.fixture(scope="session")
def package():
    """Reads a package, with the expressions in its substitutions worked out."""

    def read(name):
        config = yaml.load((PACKAGES / f"{name}.yaml").read_text(encoding="utf-8"), IncludeLoader)
        substitutions = config.setdefault("substitutions", {})
        for key, value in substitutions.items():
            if isinstance(value, str) and value.startswith("${"):
                substitutions[key] = jinja2.Environment().compile_expression(value[2:-1])(**substitutions)
        return config

    return read
