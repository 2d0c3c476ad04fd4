// The device's page: the frame, the three tabs, the language, and the warning that the readings are old.

import { describe, drawStatus } from "../shared/battery.js";
import { html, patch } from "../shared/dom.js";
import { icon } from "../shared/icons.js";
import { Wording } from "../shared/wording.js";
import { Device } from "./device.js";
import { explain } from "./entry.js";
import { drawGuide } from "./guide.js";
import { History, remember } from "./history.js";
import { drawMonitor } from "./monitor.js";
import { ServiceTools } from "./service.js";
import { SettingsForm } from "./settings.js";
import { toSnapshot } from "./snapshot.js";
import BATTERY_STYLE from "../shared/battery.css";
import PAGE_STYLE from "./page.css";
import TEXTS from "cellwarden:texts";

const TABS = ["monitor", "settings", "guide"];
const LANGUAGE_STORE = "cellwarden-language";
const REDRAW_MS = 1000;
const FAILURE_SHOWN_MS = 20000;
const FIRST_CONTACT_MS = 15000;

class Page {
  #device = new Device((topic) => this.#onNews(topic));
  #history = new History();
  #header = html("header");
  #views = Object.fromEntries(TABS.map((tab) => [tab, html("")]));
  #editors = [];
  #words;
  #failure;
  #failedAt;

  start() {
    const viewport = html("meta", { name: "viewport", content: "width=device-width,initial-scale=1" });
    document.head.append(viewport, html("style", null, BATTERY_STYLE, PAGE_STYLE));
    document.body.replaceChildren(html(".battery", null, this.#header, html("main", null, Object.values(this.#views))));
    const spoken = navigator.languages.find((language) => language.slice(0, 2) in TEXTS);
    this.#speak(remember("localStorage", LANGUAGE_STORE) ?? spoken ?? "en");
    addEventListener("hashchange", () => this.#draw());
    setInterval(() => (this.#device.stale ? this.#draw() : null), REDRAW_MS);
    this.#device.follow();
  }

  #speak(language) {
    // The browser's own variant of the language knows the region's decimal mark.
    const locale = navigator.languages.find((each) => each.startsWith(language)) ?? language;
    this.#words = new Wording(TEXTS, language, { locale });
    document.documentElement.lang = this.#words.language;
    for (const editor of this.#editors) editor.build(this.#words);
    this.#draw();
  }

  #onNews(topic) {
    const device = this.#device;
    if (topic === "live") this.#history.add(device.reports.live);
    if (device.ready && !this.#editors.length) {
      this.#editors = [new SettingsForm(device), new ServiceTools(device)];
      for (const editor of this.#editors) editor.build(this.#words);
      this.#views.settings.append(...this.#editors.map((editor) => editor.element));
      if (!device.reports.settings.configured && !location.hash) location.replace("#settings");
    }
    this.#draw();
  }

  #act = async (line, topic) => {
    this.#failure = await this.#device.command(line, topic).catch((error) => error);
    this.#failedAt = Date.now();
    this.#draw();
  };

  #alerts() {
    const [{ stale, heardAt, states }, words] = [this.#device, this.#words];
    const alert = (kind, text) => html(`p.notice.${kind}`, null, icon("alert"), html("span", null, text));
    const since = { time: heardAt && new Date(heardAt).toLocaleTimeString(words.locale) };
    const left = states.emergency_time_left;
    return [
      stale && heardAt && alert("trip", words.say("stale", since)),
      !heardAt && performance.now() > FIRST_CONTACT_MS && alert("trip", words.say("silent")),
      !stale && left > 0 && alert("warning", words.say("emergency_left", { time: words.duration(left * 60) })),
      this.#failure &&
        Date.now() - this.#failedAt < FAILURE_SHOWN_MS &&
        alert("warning", explain(this.#failure, words)),
    ];
  }

  #drawHeader(tab, battery) {
    const [device, words] = [this.#device, this.#words];
    const other = Object.keys(TEXTS).find((language) => language !== words.language);
    const change = () => this.#speak(remember("localStorage", LANGUAGE_STORE, other) ?? other);
    const link = (each) =>
      html("a", { href: `#${each}`, "aria-current": each === tab && "page" }, words.say(`tab_${each}`));
    const about = battery ? describe(battery, words) : words.say("connecting");
    document.title = [battery && device.stale && words.say("status_offline"), device.title].filter(Boolean).join(" · ");
    patch(
      this.#header,
      html(
        ".title",
        null,
        html("", null, html("h1", null, device.title), html("p.muted", null, about)),
        html("", null, battery && drawStatus(device.stale ? "offline" : battery.status, words)),
        html("button.language", { lang: other, onclick: change }, TEXTS[other].language),
      ),
      html("nav", null, TABS.map(link)),
      html("", { role: "alert" }, this.#alerts()),
    );
  }

  #draw() {
    const [device, words, views] = [this.#device, this.#words, this.#views];
    const tab = TABS.find((each) => location.hash === `#${each}`) ?? TABS[0];
    const battery = device.ready && toSnapshot(device, words);
    this.#drawHeader(tab, battery);
    for (const each of TABS) views[each].hidden = each !== tab;
    if (!battery) return;
    views.monitor.classList.toggle("stale", device.stale);
    if (tab === "monitor") patch(views.monitor, drawMonitor(device, battery, this.#history, words, this.#act));
    if (tab === "guide") patch(views.guide, drawGuide(device, words));
    for (const editor of this.#editors) editor.update();
  }
}

new Page().start();
