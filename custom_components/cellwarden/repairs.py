"""The one repair that a click can make: lifting a latched trip."""

from typing import Any

import probatio as vol
from homeassistant.components.repairs import RepairsFlow, RepairsFlowResult
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir

from .batteries.base import running_battery
from .batteries.device import DeviceBattery
from .const import DOMAIN


class ResetFlow(RepairsFlow):
    def __init__(self, entry_id: str) -> None:
        self._entry_id = entry_id

    async def async_step_init(self, _: dict[str, Any] | None = None) -> RepairsFlowResult:
        return await self.async_step_confirm()

    async def async_step_confirm(self, user_input: dict[str, Any] | None = None) -> RepairsFlowResult:
        if user_input is None:
            issue = ir.async_get(self.hass).async_get_issue(DOMAIN, self.issue_id)
            placeholders = issue.translation_placeholders if issue else None
            return self.async_show_form(
                step_id="confirm", data_schema=vol.Schema({}), description_placeholders=placeholders
            )
        battery = running_battery(self.hass, self._entry_id)
        if not isinstance(battery, DeviceBattery):
            return self.async_abort(reason="unreachable")
        try:
            await battery.async_command("reset_faults")
            await battery.link.async_report("faults")
        except HomeAssistantError:
            return self.async_abort(reason="unreachable")
        return self.async_create_entry(data={})


async def async_create_fix_flow(hass: HomeAssistant, issue_id: str, data: dict[str, Any] | None) -> RepairsFlow:
    return ResetFlow(str((data or {}).get("entry_id")))
