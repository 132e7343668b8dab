// The search box and all below it: shows a session, and turns keys into its requests.

import type { SearchOptions, Stats } from "../client/index.ts";
import { button, html, icon, select, setText } from "./dom.ts";
import { Filters } from "./filters.ts";
import { HitList, type HitPolicy } from "./hit-list.ts";
import { Rhythm } from "./rhythm.ts";
import { SCORERS } from "./scorers.ts";
import type { Answer, Session } from "./session.ts";
import type { Wording } from "./strings.ts";

/** A search that ends sooner than this is never announced as loading. */
const SLOW_MS = 450;
/** The key code of a key that an input method has taken. Safari reports the committing Enter only so. */
const IME_KEY_CODE = 229;

/** What the panel needs from its element. */
export interface PanelOwner extends HitPolicy {
  options(): SearchOptions;
  retry(): void;
  /** Present if the visitor may pick the scorer. */
  pickScorer: ((name: string) => void) | undefined;
  /** Present if the panel stands in a dialog. */
  close: (() => void) | undefined;
}

/** The active hit's position, and how far the list is scrolled. */
export interface ListPlace {
  active: number;
  listTop: number;
}

/** The view of a session. */
export class Panel {
  readonly element: HTMLElement;
  readonly input: HTMLInputElement;
  readonly #session: Session;
  readonly #wording: Wording;
  readonly #owner: PanelOwner;
  readonly #hits: HitList;
  readonly #filters: Filters;
  readonly #rhythm = new Rhythm();
  readonly #more: HTMLButtonElement;
  readonly #status = html("div", { part: "status", role: "status", dir: "auto" });
  readonly #settings = html("div", { class: "settings" });
  readonly #allLanguages = html("input", { type: "checkbox" });
  readonly #notice = html("div", { part: "notice" });
  /** Says why a further page failed, where the visitor asked for it. */
  readonly #moreError = html("p", { role: "alert", dir: "auto" });
  /** What the view was last built from, so that only the parts that change are built again. */
  #shown: { answer?: Answer; error?: Error; stats?: Stats } = {};
  #scorer: HTMLSelectElement | undefined;
  #slowTimer: ReturnType<typeof setTimeout> | undefined;
  /** An Enter that came before its results. */
  #earlyEnter: KeyboardEvent | undefined;

  constructor(session: Session, wording: Wording, owner: PanelOwner) {
    this.#session = session;
    this.#wording = wording;
    this.#owner = owner;
    this.input = html("input", {
      part: "input",
      type: "search",
      role: "combobox",
      dir: "auto",
      placeholder: wording.say("placeholder"),
      "aria-label": wording.say("search"),
      "aria-controls": "hits",
      "aria-autocomplete": "list",
      autocomplete: "off",
      autocapitalize: "off",
      autocorrect: "off",
      spellcheck: "false",
      enterkeyhint: "search",
    });
    this.#hits = new HitList(this.input, wording, owner);
    this.#filters = new Filters(session, wording);
    this.#more = this.#action("more", () => {
      session.more();
    });
    const clear = (): void => {
      this.#type("");
      this.input.focus();
    };
    this.element = html(
      "div",
      { part: "panel", role: "search", "aria-label": wording.say("search") },
      html(
        "div",
        { part: "box" },
        icon("search"),
        this.input,
        button({ class: "clear", "aria-label": wording.say("clear") }, clear, icon("cross")),
        owner.close && button({ class: "link close" }, owner.close, wording.say("close")),
      ),
      html("div", { class: "bar" }, this.#status, this.#settings),
      this.#filters.element,
      this.#notice,
      this.#hits.element,
      html("div", { class: "foot" }, owner.close && this.#keyHints(), this.#moreError, this.#more),
    );
    this.#listen();
  }

  /** Brings the view up to date with the session. */
  update(): void {
    const { answer, busy, query, stats } = this.#session;
    const error = this.#error;
    if (this.input.value !== query) this.input.value = query;
    this.element.dataset.state = this.#state;
    this.element.classList.toggle("busy", busy);
    this.#hits.element.setAttribute("aria-busy", String(busy));
    if (stats !== this.#shown.stats)
      this.#settings.replaceChildren(...(stats ? this.#pickers(stats) : []));
    if (answer !== this.#shown.answer || error !== this.#shown.error) this.#showOutcome();
    this.#shown = { answer, error, stats };
    this.#showStatus();
    if (answer && !busy) this.#allLanguages.checked = !answer.isInOwnLanguage;
    this.#showMore();
    const enter = this.#earlyEnter;
    if (enter && !busy) {
      this.#earlyEnter = undefined;
      this.#enter(enter);
    }
  }

  /** Where the visitor is in the list. */
  get place(): ListPlace {
    return { active: this.#hits.active, listTop: this.#hits.element.scrollTop };
  }
  set place({ active, listTop }: ListPlace) {
    this.#hits.element.scrollTop = listTop;
    const option = this.#hits.activate(active);
    // The list may stand in a sidebar that scrolls on its own.
    if (option && option.getBoundingClientRect().top > innerHeight)
      option.scrollIntoView({ block: "nearest" });
  }

  /** The failure of a whole search. After that of a further page, the hits so far stay. */
  get #error(): Error | undefined {
    return this.#session.answer ? undefined : this.#session.error;
  }

  get #state(): string {
    const { answer } = this.#session;
    if (answer) return answer.hits.length ? "results" : "empty";
    return this.#error ? "error" : "idle";
  }

  /** Makes the picker agree with the scorer in force. */
  showScorer(): void {
    const scorer = this.#owner.options().scorer ?? {};
    const name = typeof scorer === "string" ? scorer : scorer.name;
    if (this.#scorer) this.#scorer.value = name ?? this.#session.defaults?.scorer.name ?? "";
  }

  #listen(): void {
    this.input.addEventListener("input", (event) => {
      const isComposing = event instanceof InputEvent && event.isComposing;
      const isOneKey = Math.abs(this.input.value.length - this.#session.query.length) === 1;
      // No further key is expected after a paste, so its search does not wait for one.
      const patience = isOneKey || isComposing ? this.#rhythm.patienceAfterKey() : 0;
      this.#type(this.input.value, isComposing, patience);
    });
    this.input.addEventListener("compositionend", () => {
      this.#type(this.input.value);
    });
    this.input.addEventListener("keydown", (event) => {
      if (event.isComposing || event.keyCode === IME_KEY_CODE) return;
      if (event.key === "ArrowDown") this.#move(1);
      else if (event.key === "ArrowUp") this.#move(-1);
      else if (event.key === "Enter") this.#enter(event);
      else if (event.key === "Escape" && this.#owner.close) this.#owner.close();
      else if (event.key === "Escape" && this.input.value) this.#type("");
      else return;
      event.preventDefault();
    });
    // Seen from outside, keys come from no form control, and a site's shortcuts would take them.
    for (const type of ["keydown", "keypress", "keyup"] as const) {
      this.element.addEventListener(type, (event) => {
        const isChord = (event.ctrlKey || event.metaKey) && event.key.length === 1;
        const isUnused = event.key === "Escape" && !event.defaultPrevented;
        // The site may keep the focus in a dialog of its own, and act on Enter as in a form.
        if (!isChord && !isUnused && !/^(Tab|Enter)$/.test(event.key)) event.stopPropagation();
      });
    }
  }

  #type(query: string, composing = false, patience = 0): void {
    this.#earlyEnter = undefined;
    this.#session.query = query;
    this.#session.composing = composing;
    this.#session.search(patience);
  }

  #move(step: number): void {
    // A dialog always has an active hit. Inline, the arrow may leave the list for the box, at -1.
    const position = Math.max(this.#hits.active + step, this.#owner.close ? 0 : -1);
    if (position < this.#hits.element.childElementCount)
      this.#hits.activate(position)?.scrollIntoView({ block: "nearest" });
    else this.#session.more();
  }

  #enter(event: KeyboardEvent): void {
    if (this.#session.busy) this.#earlyEnter = event;
    else if (this.#error) this.#owner.retry();
    else if (this.#hits.active >= 0) this.#hits.open(event);
    else this.#move(1);
  }

  #showMore(): void {
    const { answer, error } = this.#session;
    const failure = answer && error ? `${this.#wording.say("error")}: ${error.message}` : "";
    const isNews = failure !== this.#moreError.textContent;
    this.#more.hidden = !answer?.results.more;
    this.#moreError.hidden = !failure;
    setText(this.#more, this.#wording.say(failure ? "retry" : "more"));
    setText(this.#moreError, failure);
    if (failure && isNews) this.#more.scrollIntoView({ block: "nearest" });
  }

  #showStatus(): void {
    clearTimeout(this.#slowTimer);
    if (!this.#session.busy) {
      setText(this.#status, this.#summary());
      return;
    }
    this.#slowTimer = setTimeout(() => {
      this.element.dataset.state = this.#session.answer?.hits.length ? "results" : "loading";
      setText(this.#status, this.#wording.say("loading"));
    }, SLOW_MS);
  }

  #summary(): string {
    const { answer } = this.#session;
    if (this.#error) return this.#wording.say("error");
    if (!answer) return "";
    const { hits, query, results } = answer;
    if (!hits.length) return this.#wording.say("empty", { query: query.trim() });
    const { complete, total } = results;
    const known = total !== undefined || !results.more;
    const all = this.#wording.say(known ? "results" : "firstResults", {
      count: total ?? hits.length,
    });
    // `complete` counts the matches that have every word.
    if (complete === total) return all;
    const best = this.#wording.say(complete ? "complete" : "partial", { count: complete ?? 0 });
    // The filters count every match, so the number that they add up to stands above them.
    return this.#filters.element.childElementCount ? `${all} · ${best}` : best;
  }

  #showOutcome(): void {
    const { answer } = this.#session;
    // A button that is about to go must not take the keyboard's place in the page with it.
    if (this.#notice.matches(":focus-within")) this.input.focus();
    this.#notice.replaceChildren(...this.#noticeContent());
    this.#filters.show(Object.keys(this.#owner.options().filters ?? {}));
    const kept = this.#hits.show(answer?.hits ?? []);
    const isFurtherPage = kept && kept < this.#hits.element.childElementCount;
    if (isFurtherPage) {
      if (!answer?.results.more && this.#more.matches(":focus"))
        this.input.focus({ preventScroll: true });
      this.#hits.activate(kept)?.scrollIntoView({ block: "nearest" });
    } else if (!kept && this.#owner.close) this.#hits.activate(0);
  }

  #noticeContent(): Node[] {
    const session = this.#session;
    const { answer } = session;
    const error = this.#error;
    if (error) {
      const retry = this.#action("retry", () => {
        this.#owner.retry();
      });
      return [html("p", { role: "alert", dir: "auto" }, error.message), retry];
    }
    if (!answer) return [];
    if (!answer.hits.length) {
      if (!session.filters.size)
        return [html("p", { dir: "auto" }, this.#wording.say("emptyHint"))];
      const clear = this.#action("clearFilters", () => {
        session.filters.clear();
        session.search();
      });
      return [clear];
    }
    const corrections = answer.results.corrections.map(({ from, to }) =>
      this.#wording.say("corrected", { from, to }),
    );
    if (!corrections.length) return [];
    const exact = this.#action("exact", () => {
      session.verbatim = answer.query;
      session.search();
    });
    return [html("p", { role: "status", dir: "auto" }, corrections.join(" ")), exact];
  }

  #pickers(stats: Stats): HTMLElement[] {
    const pickers = stats.sorts.length ? [this.#sortPicker(stats.sorts)] : [];
    if (this.#session.ownLanguage(stats)) pickers.push(this.#languageSwitch());
    const { pickScorer } = this.#owner;
    if (pickScorer) {
      this.#scorer = select(SCORERS, "", pickScorer);
      this.showScorer();
      pickers.push(html("label", {}, this.#wording.say("scorer"), this.#scorer));
    }
    return pickers;
  }

  #languageSwitch(): HTMLElement {
    this.#allLanguages.addEventListener("change", this.#switchLanguages);
    return html(
      "label",
      { part: "languages" },
      this.#allLanguages,
      this.#wording.say("allLanguages"),
    );
  }

  readonly #switchLanguages = (): void => {
    this.#session.allLanguages = this.#allLanguages.checked;
    this.#session.search();
  };

  #sortPicker(fields: string[]): HTMLElement {
    const session = this.#session;
    const orders = fields.flatMap((field) =>
      [true, false].map((descending) => ({ field, descending })),
    );
    const labels = orders.map(({ field, descending }) =>
      this.#wording.say(descending ? "descending" : "ascending", { field }),
    );
    const current = orders.findIndex(
      ({ field, descending }) =>
        field === session.sort?.field && descending === session.sort.descending,
    );
    const choices = [this.#wording.say("relevance"), ...labels].map(
      (label, position) => [String(position - 1), label] as const,
    );
    const picker = select(choices, String(current), (position) => {
      session.sort = orders[Number(position)];
      session.search();
    });
    return html("label", {}, this.#wording.say("sort"), picker);
  }

  #keyHints(): HTMLElement {
    const hint = (name: "keyMove" | "keyOpen" | "keyClose", ...keys: string[]): HTMLElement =>
      html("span", {}, ...keys.map((key) => html("kbd", {}, key)), this.#wording.say(name));
    return html(
      "div",
      { class: "keys", "aria-hidden": "true" },
      hint("keyMove", "↑", "↓"),
      hint("keyOpen", "↵"),
      hint("keyClose", "Esc"),
    );
  }

  #action(
    name: "more" | "retry" | "clearFilters" | "exact",
    onClick: () => void,
  ): HTMLButtonElement {
    return button({ class: `link ${name}` }, onClick, this.#wording.say(name));
  }
}
