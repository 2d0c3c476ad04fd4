// The dashboard card: follows one battery over the integration's subscription, and draws it.

import { describe, drawCells, drawFaults, drawLimits, drawMembers, drawOverview } from "../shared/battery.js";
import { drawStatus, drawSwitches, drawTemperatures } from "../shared/battery.js";
import { html, patch } from "../shared/dom.js";
import { icon } from "../shared/icons.js";
import { Wording } from "../shared/wording.js";
import BATTERY_STYLE from "../shared/battery.css";
import CARD_STYLE from "./card.css";
import TEXTS from "cellwarden:texts";

const TAG = "cellwarden-card";
const RETRY_MS = 5000;
const PARTS = {
  members: drawMembers,
  cells: drawCells,
  temperatures: drawTemperatures,
  switches: drawSwitches,
  limits: drawLimits,
};
// Locales that spell numbers as each choice of the user's profile does.
const NUMBER_LOCALES = { comma_decimal: "en-US", decimal_comma: "de", space_comma: "fr", quote_decimal: "de-CH" };

// Home Assistant replaces HTMLElement and the element registry as it starts, and would not see an earlier card.
if (document.querySelector("home-assistant")) await customElements.whenDefined("home-assistant");

const pageWording = () => new Wording(TEXTS, document.documentElement.lang || "en");

function wordingFor(hass) {
  const language = hass.locale?.language ?? hass.language;
  const format = hass.locale?.number_format;
  const locale = format === "system" ? navigator.language : (NUMBER_LOCALES[format] ?? language);
  return new Wording(TEXTS, language, { locale, fahrenheit: hass.config?.unit_system?.temperature === "°F" });
}

const isBattery = (hass, id) =>
  hass.entities?.[id]?.platform === "cellwarden" && hass.states[id]?.attributes.device_class === "enum";

const notice = (text) => html("p.notice.warning", { role: "alert" }, icon("alert"), html("span", null, text));

class CellwardenCard extends HTMLElement {
  #frame = html("ha-card.battery");
  #config;
  #hass;
  #words;
  #battery;
  #error;
  #following;

  constructor() {
    super();
    this.attachShadow({ mode: "open" }).append(html("style", null, BATTERY_STYLE, CARD_STYLE), this.#frame);
  }

  static getStubConfig(hass) {
    return { entity: Object.keys(hass.states).find((id) => isBattery(hass, id)) ?? "" };
  }

  static getConfigForm() {
    const words = pageWording();
    const filter = { integration: "cellwarden", domain: "sensor", device_class: "enum" };
    const options = Object.keys(PARTS).map((value) => ({ value, label: words.say(value) }));
    return {
      schema: [
        { name: "entity", required: true, selector: { entity: { filter } } },
        { name: "name", selector: { text: {} } },
        { name: "hide", selector: { select: { multiple: true, mode: "list", options } } },
      ],
      computeLabel: ({ name }) => words.say(`option_${name}`),
    };
  }

  setConfig(config) {
    const hide = [config.hide ?? []].flat();
    const wrong = hide.find((part) => !Object.hasOwn(PARTS, part));
    if (wrong !== undefined) throw new Error(`hide: "${wrong}" is not one of ${Object.keys(PARTS).join(", ")}`);
    if (typeof (config.entity ?? "") !== "string") throw new Error("entity: give one battery's status sensor");
    if (config.entity !== this.#config?.entity) this.#battery = this.#error = undefined;
    this.#config = { ...config, hide };
    this.#refresh();
  }

  /** Set at every change of any entity in the home, so it draws only for what the card shows. */
  set hass(hass) {
    const old = this.#hass;
    this.#hass = hass;
    if (old && ["connection", "connected", "language", "locale", "config"].every((key) => old[key] === hass[key]))
      return;
    this.#words = wordingFor(hass);
    this.#refresh();
  }

  connectedCallback() {
    this.#refresh();
  }

  disconnectedCallback() {
    this.#follow();
  }

  getCardSize() {
    return 4 + 2 * Object.keys(PARTS).filter((part) => this.#battery?.[part].length && this.#shows(part)).length;
  }

  getGridOptions() {
    return { columns: 12, min_columns: 6 };
  }

  #shows(part) {
    return !this.#config.hide.includes(part);
  }

  #refresh() {
    if (!this.#hass || !this.#config) return;
    this.#follow();
    this.#draw();
  }

  /** Holds one subscription while the card is on show and Home Assistant is there, and otherwise none. */
  #follow() {
    const entity = this.#config?.entity;
    const wanted = this.isConnected && entity && this.#hass && this.#hass.connected !== false;
    const key = wanted ? `${entity} ${this.#words.language}` : undefined;
    if (key === this.#following?.key) return;
    this.#following?.stop();
    this.#following = key && { key, stop: this.#subscribe(entity) };
  }

  #subscribe(entity) {
    let stopped = false;
    let retry;
    let subscription;
    const show = (battery, error) => {
      if (stopped) return;
      [this.#battery, this.#error] = [battery, error];
      this.#draw();
    };
    // After a restart the integration may load later than the dashboard, so a refusal is tried again.
    const start = () => {
      const message = { type: "cellwarden/subscribe", entity_id: entity, language: this.#words.language };
      subscription = this.#hass.connection.subscribeMessage((battery) => show(battery), message, {
        resubscribe: false,
      });
      subscription.catch((error) => {
        show(undefined, error);
        if (!stopped) retry = setTimeout(start, RETRY_MS);
      });
    };
    start();
    return () => {
      stopped = true;
      clearTimeout(retry);
      // A lost connection has ended its subscriptions already, and the next one uses their numbers again.
      if (this.#hass.connected !== false) subscription.then((unsubscribe) => unsubscribe()).catch(() => {});
    };
  }

  #open = (entityId) =>
    this.dispatchEvent(new CustomEvent("hass-more-info", { detail: { entityId }, bubbles: true, composed: true }));

  // Home Assistant shows a refusal itself.
  #reset = () =>
    this.#hass.callService("cellwarden", "reset_faults", {}, { entity_id: this.#config.entity }).catch(() => {});

  #explain() {
    const { entity } = this.#config;
    const error = this.#error;
    if (!entity) return notice(this.#words.say("choose"));
    if (!error) return html("p.muted", null, this.#words.say("connecting"));
    const worded = ["not_found", "unknown_command"].includes(error.code);
    return notice(worded ? this.#words.say(error.code, { entity }) : (error.message ?? this.#words.say("no_readings")));
  }

  #draw() {
    const [battery, words] = [this.#battery, this.#words];
    if (!battery) return patch(this.#frame, this.#explain());
    const trouble = this.#hass.connected === false ? "disconnected" : !battery.online && "no_readings";
    const name = html(
      "button",
      { type: "button", onclick: () => this.#open(this.#config.entity) },
      this.#config.name || battery.name,
    );
    const parts = Object.entries(PARTS).map(([part, draw]) => this.#shows(part) && draw(battery, words, this.#open));
    return patch(
      this.#frame,
      html(
        ".title",
        null,
        html("", null, html("h2", null, name), html("p.muted", null, describe(battery, words))),
        drawStatus(trouble ? "offline" : battery.status, words),
      ),
      html("", null, trouble && notice(words.say(trouble))),
      drawFaults(battery, words, !trouble && battery.controllable && this.#reset),
      html(trouble ? ".stale" : "", null, drawOverview(battery, words, this.#open), parts),
      battery.kind === "monitor" && html("p.muted.footnote", null, words.say("only_warns")),
    );
  }
}

if (!customElements.get(TAG)) {
  customElements.define(TAG, CellwardenCard);
  (window.customCards ??= []).push({
    type: TAG,
    get name() {
      return pageWording().say("card_name");
    },
    get description() {
      return pageWording().say("card_about");
    },
    preview: true,
    documentationURL: "https://github.com/OWNER/cellwarden/blob/main/docs/home-assistant.md",
  });
}
