"""Errors that Home Assistant shows in the user's language."""

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from .const import DOMAIN


class UnreachableError(HomeAssistantError):
    """The device did not answer."""

    def __init__(self, name: str) -> None:
        super().__init__(
            translation_domain=DOMAIN, translation_key="unreachable", translation_placeholders={"name": name}
        )


class InvalidRequestError(ServiceValidationError):
    """What was asked cannot be done. `key` names the text under `exceptions`."""

    def __init__(self, key: str, **placeholders: str) -> None:
        super().__init__(translation_domain=DOMAIN, translation_key=key, translation_placeholders=placeholders)
        self.key = key
        self.placeholders = placeholders


class RefusedError(InvalidRequestError):
    """The device's own refusal of one field."""

    def __init__(self, name: str, field: str, reason: str) -> None:
        super().__init__("not_saved" if field == "storage" else "refused", name=name, field=field, reason=reason)
        self.field = field
