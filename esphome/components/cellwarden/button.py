"""More buttons of the hub, under names of the user's choosing."""

from . import platforms

DEPENDENCIES = ["cellwarden"]
CONFIG_SCHEMA = platforms.schema("button")
FINAL_VALIDATE_SCHEMA = platforms.final_validate
to_code = platforms.to_code
