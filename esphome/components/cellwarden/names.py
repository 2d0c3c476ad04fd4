"""The hub's C++ classes, and how other components refer to the hub."""

import esphome.codegen as cg
import esphome.config_validation as cv

DOMAIN = "cellwarden"
CONF_CELLWARDEN_ID = "cellwarden_id"

cellwarden_ns = cg.esphome_ns.namespace("cellwarden")
Hub = cellwarden_ns.class_("Hub", cg.Component)
Extension = cellwarden_ns.class_("Extension")

EXTENSION_SCHEMA = cv.Schema({cv.GenerateID(CONF_CELLWARDEN_ID): cv.use_id(Hub)})
