from pathlib import Path

import pytest
from pytest_homeassistant_custom_component.common import async_mock_service

from custom_components.cellwarden import blueprint_installer
from custom_components.cellwarden.blueprint_installer import async_install_blueprints

CANONICAL = Path(__file__).parents[2] / "blueprints/automation/cellwarden"


@pytest.fixture
def folder(hass):
    return Path(hass.config.path("blueprints/automation/cellwarden"))


def contents(folder):
    return {path.stem: path.read_text() for path in folder.glob("*.yaml")}


async def test_set_up_installs_the_repositorys_blueprints(battery, folder):
    assert contents(folder) == contents(CANONICAL) != {}


async def test_an_update_replaces_only_what_nobody_has_touched(hass, folder, tmp_path, monkeypatch):
    monkeypatch.setattr(blueprint_installer, "SHIPPED", tmp_path)
    reloads = async_mock_service(hass, "automation", "reload")

    async def ship(version, *names):
        for name in names:
            (tmp_path / f"{name}.yaml").write_text(version)
        await async_install_blueprints(hass)
        await hass.async_block_till_done()

    await ship("1", "untouched", "edited", "deleted")
    assert reloads == []
    (folder / "edited.yaml").write_text("mine")
    (folder / "taken.yaml").write_text("mine")
    (folder / "deleted.yaml").unlink()
    await ship("2", "untouched", "edited", "deleted", "taken", "new")
    assert contents(folder) == {"untouched": "2", "edited": "mine", "taken": "mine", "new": "2"}
    assert len(reloads) == 1


async def test_a_folder_that_cannot_be_written_is_only_a_warning(hass, caplog):
    await hass.async_add_executor_job(Path(hass.config.path("blueprints")).touch)
    await async_install_blueprints(hass)
    assert "blueprints could not be installed" in caplog.text
