// Words and numbers in the reader's language.

export const known = Number.isFinite;
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export class Wording {
  /** `texts` maps a language to its texts. `locale` spells the numbers. */
  constructor(texts, language, { locale = language, fahrenheit = false } = {}) {
    this.language = Object.keys(texts).find((each) => each.slice(0, 2) === language?.slice(0, 2)) ?? "en";
    this.texts = texts[this.language];
    this.locale = locale;
    this.fahrenheit = fahrenheit;
    this.formats = [];
  }

  /** The text with its {placeholders} filled. A key that newer firmware has added is shown as it is. */
  say(key, values = {}) {
    const text = this.texts[key] ?? String(key).replaceAll("_", " ");
    return text.replace(/\{(\w+)\}/g, (whole, name) => values[name] ?? whole);
  }

  number(value, decimals, unit = "") {
    if (!known(value)) return "–";
    const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
    this.formats[decimals] ??= new Intl.NumberFormat(this.locale, digits);
    // Adding zero turns the −0 of a small negative value into 0.
    return this.formats[decimals].format(Number(value.toFixed(decimals)) + 0) + (unit && `\u00a0${unit}`);
  }

  power(watts) {
    return Math.abs(watts) >= 999.5 ? this.number(watts / 1000, 2, "kW") : this.number(watts, 0, "W");
  }

  temperature(celsius) {
    return this.fahrenheit && known(celsius) ? this.number(celsius * 1.8 + 32, 0, "°F") : this.number(celsius, 1, "°C");
  }

  duration(seconds) {
    const minutes = Math.round(seconds / 60);
    if (minutes >= 48 * 60) return this.number(minutes / (24 * 60), 1, "d");
    const rest = this.number(minutes % 60, 0, "min");
    return minutes < 60 ? rest : `${this.number(Math.floor(minutes / 60), 0, "h")} ${rest}`;
  }
}
