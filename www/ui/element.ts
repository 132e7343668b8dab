// <wavetop-search>: its attributes, properties and events, its index, and its dialog.

import type { Hit, Index, Results, ScorerName, SearchOptions } from "../client/index.ts";
import { open } from "./client.ts";
import { button, html, icon } from "./dom.ts";
import { indexUrl, pageUrl, readerUrl, safeUrl, siteOf } from "./links.ts";
import { searchedLanguage, spokenLanguage } from "./page-language.ts";
import { SchemeProbe } from "./page-scheme.ts";
import { Panel } from "./panel.ts";
import { ScreenFit } from "./screen-fit.ts";
import { Session } from "./session.ts";
import { type Strings, Wording } from "./strings.ts";
import styles from "./styles/component.css";
import { standInForTheme } from "./themes.ts";
import { type Place, recall, remember, type Visit } from "./way-back.ts";

/** The `detail` of each event that the element sends. All bubble. */
export interface WavetopSearchEvents {
  /** A search has ended. `hits` holds every page so far; an empty query has none, and no `results`. */
  "wavetop-results": { query: string; hits: Hit[]; results: Results | undefined };
  /** A hit was chosen. Cancel the event to keep the browser from following `href`. */
  "wavetop-select": { hit: Hit; href: string | undefined };
  /** A search failed. */
  "wavetop-error": { error: Error };
}

/** Few sites search several indexes, so the code for that is a file of its own. */
const loadSeveralIndexes = () => import("./several-indexes.ts");

// Frameworks import components on their servers too, where there is no DOM.
const Base =
  (globalThis as Partial<typeof globalThis>).HTMLElement ??
  (Object as unknown as typeof HTMLElement);

/** A search box with its results, inline or in a dialog. */
export class WavetopSearch extends Base {
  static readonly observedAttributes = [
    "src",
    "also",
    "base",
    "mode",
    "placeholder",
    "strings",
    "options",
    "scorer",
    "scorer-picker",
    "page-size",
    "show-meta",
  ];

  readonly #root = this.attachShadow({ mode: "open" });
  readonly #session = new Session({
    index: () => this.#openIndex(),
    options: () => this.#searchOptions(),
    language: (tags) => searchedLanguage(this, tags),
    changed: () => this.#sessionChanged(),
  });
  readonly #probe = new SchemeProbe();
  // A constructed sheet needs no `style-src` exception in a Content-Security-Policy.
  readonly #sheet = new CSSStyleSheet();
  readonly #fit = new ScreenFit();
  /** Ends the listeners on the page when the element is taken out of it. */
  #connection: AbortController | undefined;
  /** The search that the visitor has come back to, until its hits are here again. */
  #visit: Visit | undefined;
  /** Where a hit was chosen in the dialog, for a return to this same document. */
  #left: { href: string; place: Place } | undefined;
  #panel: Panel | undefined;
  #dialog: HTMLDialogElement | undefined;
  /** The page's own index, which the element never closes. */
  #given: Index | Promise<Index> | undefined;
  /** The index that the element has opened from `src` and `also`. */
  #opened: Promise<Index> | undefined;
  #options: SearchOptions = {};
  /** The `options` attribute, parsed when it changes and not at each key. */
  #attributeOptions: SearchOptions = {};
  #strings: Partial<Strings> = {};
  #translations: ((language: string) => Strings | undefined) | undefined;
  #link: ((hit: Hit) => string | undefined) | undefined;

  constructor() {
    super();
    this.#sheet.replaceSync(styles);
    this.#root.addEventListener("focusin", () => {
      // A hidden element has no transitions, so it may have missed a change of theme.
      this.#probe.measure();
      // A failure here is met again, and shown, by the first search.
      this.#openIndex().catch(() => undefined);
    });
  }

  /** The text in the box. Setting it searches. */
  get query(): string {
    return this.#session.query;
  }
  set query(query: string) {
    if (this.#visit?.query === query) this.#session.question = this.#visit;
    this.#session.query = query;
    this.#search();
  }

  /** An index to use instead of `src`. It stays yours to close. */
  get index(): Index | Promise<Index> | undefined {
    return this.#given;
  }
  set index(index: Index | Promise<Index> | undefined) {
    this.#given = index;
    this.#forgetIndex();
    this.#search();
  }

  /** Options for every search. Filters set here are hidden from the visitor. */
  get options(): SearchOptions {
    return this.#options;
  }
  set options(options: SearchOptions) {
    this.#options = options;
    this.#search();
  }

  /** Replacements for any of the strings. */
  get strings(): Partial<Strings> {
    return this.#strings;
  }
  set strings(strings: Partial<Strings>) {
    this.#strings = strings;
    this.#render();
  }

  /** Gives each hit's address, instead of the indexed URL. */
  get link(): ((hit: Hit) => string | undefined) | undefined {
    return this.#link;
  }
  set link(link: ((hit: Hit) => string | undefined) | undefined) {
    this.#link = link;
    this.#search();
  }

  /** Opens the dialog, if there is one, and moves focus to the box. */
  show(): void {
    this.#left = undefined;
    this.#fit.measure();
    if (this.#dialog?.open === false) this.#dialog.showModal();
    this.#panel?.input.focus();
    this.#panel?.input.select();
  }

  /** Moves focus to the box, or to the button of a closed dialog. */
  override focus(options?: FocusOptions): void {
    const target =
      this.#dialog?.open === false ? this.#root.querySelector("button") : this.#panel?.input;
    target?.focus(options);
  }

  /** Closes the dialog. */
  close(): void {
    if (!this.#dialog) return;
    this.#dialog.close();
    // If nothing had the focus before, the hidden box would keep it, and take the next key.
    this.#panel?.input.blur();
  }

  connectedCallback(): void {
    // A property that was set before this class was defined hides its accessor.
    for (const name of ["index", "options", "strings", "link", "query"]) {
      if (!Object.hasOwn(this, name)) continue;
      const value: unknown = Reflect.get(this, name);
      Reflect.deleteProperty(this, name);
      Reflect.set(this, name, value);
    }
    this.#root.adoptedStyleSheets = [this.#sheet, this.#fit.sheet];
    this.#render();
    void this.#translate();
    this.#visit = recall(this);
    const query = this.query || (!this.#visit?.isSupplied && this.#visit?.query);
    if (query) this.query = query;
    this.#connection = new AbortController();
    const { signal } = this.#connection;
    this.#fit.follow(signal);
    const onKey = (event: KeyboardEvent) => event.defaultPrevented || this.#shortcut(event);
    document.addEventListener("keydown", onKey, { signal });
    addEventListener("pagehide", this.#leave, { signal });
    for (const type of ["pageshow", "popstate"]) addEventListener(type, this.#return, { signal });
    // An owner who has placed the element has also decided what becomes of the theme's box.
    if (this.matches("[data-wavetop-injected] + [floating]")) this.#standInForTheme(signal);
  }

  disconnectedCallback(): void {
    this.#connection?.abort();
    this.#session.cancel();
    this.#closeIndex();
    this.#panel = undefined;
  }

  attributeChangedCallback(name: string, before: string | null, after: string | null): void {
    if (name === "options") this.#attributeOptions = this.#jsonAttribute(name);
    // The file is fetched ahead so as not to delay the first search, which reports any failure.
    if (name === "also" && after) loadSeveralIndexes().catch(() => {});
    if (!this.#panel || before === after) return;
    if (name === "src" || name === "also") this.#forgetIndex();
    if (name === "scorer") this.#panel.showScorer();
    else this.#render();
    if (this.query) this.#search();
  }

  #standInForTheme(signal: AbortSignal): void {
    const open = (query?: string): void => {
      // `show` selects the text in the box, and the next key must add to this query.
      if (query) this.query = "";
      this.show();
      if (query) this.query = query;
    };
    this.#root.adoptedStyleSheets.push(standInForTheme({ open, shortcut: this.#shortcut }, signal));
  }

  readonly #shortcut = (event: KeyboardEvent): boolean => {
    const modified = (event.ctrlKey || event.metaKey) && !event.altKey && !event.shiftKey;
    // On a keyboard without Latin letters, the shortcut is the key in K's place.
    const isK = /^[a-z]$/i.test(event.key)
      ? event.key.toLowerCase() === "k"
      : event.code === "KeyK";
    if (!this.#dialog || this.hidden || !modified || !isK) return false;
    event.preventDefault();
    if (this.#dialog.open) this.close();
    else this.show();
    return true;
  };

  readonly #leave = (): void => {
    const place = this.#left?.href === location.href ? this.#left.place : this.#place();
    remember(this, { ...this.#session.question, place, isSupplied: !!this.#given });
  };

  /** Back, with the page kept alive by the browser's cache, a site's router or a mere fragment. */
  readonly #return = (): void => {
    if (this.#left?.href === location.href) this.#goTo(this.#left.place);
  };

  #place(): Place {
    const inList = this.#panel?.place ?? { active: -1, listTop: 0 };
    return { ...inList, isOpen: !!this.#dialog?.open, pageTop: scrollY };
  }

  #goTo(place: Place): void {
    if (place.isOpen) this.show();
    if (!this.#dialog) scrollTo({ top: place.pageTop, behavior: "instant" });
    if (this.#panel) this.#panel.place = place;
  }

  /** An element that is not in a page has no panel, and searches once it is connected. */
  #search(): void {
    if (this.#panel) this.#session.search();
  }

  #openIndex(): Promise<Index> {
    if (this.#given) return Promise.resolve(this.#given);
    if (this.#opened) return this.#opened;
    const opening = this.#openAll();
    // A failure is not kept, so that the next search tries again.
    opening.catch(() => {
      if (this.#opened === opening) this.#opened = undefined;
    });
    this.#opened = opening;
    return opening;
  }

  async #openAll(): Promise<Index> {
    const first = this.hasAttribute("src") ? this.#source() : undefined;
    const listed = this.getAttribute("also")?.match(/\S+/g) ?? [];
    const others = listed.map((src) => indexUrl(new URL(src, document.baseURI)));
    if (!others.length) return open(first);
    return (await loadSeveralIndexes()).openAsOne(open, first, others);
  }

  #closeIndex(): void {
    this.#opened?.then((index) => index.close()).catch(() => {});
    this.#opened = undefined;
  }

  /** Drops all that belongs to the present index; the query stays. */
  #forgetIndex(): void {
    this.#closeIndex();
    this.#session.cancel();
    this.#session.filters.clear();
    this.#session.sort = undefined;
  }

  #source(): URL {
    const src = this.getAttribute("src");
    // Not `new URL(".", import.meta.url)`, which bundlers take for an asset to copy.
    const beside = import.meta.url.replace(/[^/]*$/, "");
    return indexUrl(src === null ? new URL(beside) : new URL(src, document.baseURI));
  }

  #href(hit: Hit): string | undefined {
    if (this.#link) return safeUrl(this.#link(hit), document.baseURI);
    const source = this.#source();
    const base =
      safeUrl(this.getAttribute("base")?.replace(/\/?$/, "/"), document.baseURI) ?? siteOf(source);
    return pageUrl(hit, base) ?? (this.#given ? undefined : readerUrl(hit, this.query, source));
  }

  #searchOptions(): SearchOptions {
    const scorer = this.getAttribute("scorer");
    const k = Number(this.getAttribute("page-size"));
    return {
      ...this.#attributeOptions,
      ...this.#options,
      ...(k > 0 && { k }),
      ...(scorer && { scorer: scorer as ScorerName }),
    };
  }

  #sessionChanged(): void {
    this.#panel?.update();
    const { answer, busy, error, query } = this.#session;
    if (error) this.#emit("wavetop-error", { error });
    else if (!busy)
      this.#emit("wavetop-results", { query, hits: answer?.hits ?? [], results: answer?.results });
    if (busy || !query) return;
    const visit = this.#visit;
    this.#visit = undefined;
    if (visit?.place && visit.query === query) this.#goTo(visit.place);
  }

  #emit<Type extends keyof WavetopSearchEvents>(
    type: Type,
    detail: WavetopSearchEvents[Type],
  ): boolean {
    return this.dispatchEvent(
      new CustomEvent(type, {
        detail,
        bubbles: true,
        composed: true,
        cancelable: type === "wavetop-select",
      }),
    );
  }

  #jsonAttribute(name: string): object {
    try {
      return JSON.parse(this.getAttribute(name) ?? "{}");
    } catch (cause) {
      reportError(new Error(`The ${name} attribute of <wavetop-search> is not JSON`, { cause }));
      return {};
    }
  }

  #wording(): Wording {
    const listed: Partial<Strings> = this.#jsonAttribute("strings");
    const placeholder = this.getAttribute("placeholder");
    const own = { ...listed, ...(placeholder !== null && { placeholder }), ...this.#strings };
    const language = spokenLanguage(this);
    return new Wording({ ...this.#translations?.(language), ...own }, language);
  }

  /** English is built in. Without a network, so is the box of any other page. */
  async #translate(): Promise<void> {
    if (this.#translations || /^(en\b|$)/i.test(spokenLanguage(this))) return;
    const loaded = await import("./translations/index.ts").catch(() => undefined);
    this.#translations = loaded?.stringsFor;
    if (!loaded?.stringsFor(spokenLanguage(this))) return;
    const hadFocus = this.#root.activeElement === this.#panel?.input;
    const place = this.#place();
    this.#render();
    if (place.isOpen || this.#session.answer) this.#goTo(place);
    if (!hadFocus) return;
    this.show();
    this.#panel?.input.setSelectionRange(this.query.length, this.query.length);
  }

  #render(): void {
    if (!this.isConnected) return;
    const wording = this.#wording();
    const modal = this.getAttribute("mode") === "dialog";
    const close = this.close.bind(this);
    const pickScorer = this.setAttribute.bind(this, "scorer");
    this.#panel = new Panel(this.#session, wording, {
      options: () => this.#searchOptions(),
      href: (hit) => this.#href(hit),
      fields: () =>
        this.getAttribute("show-meta")
          ?.split(",")
          .map((field) => field.trim()) ?? [],
      template: () => this.querySelector("template"),
      chosen: (hit, click) => {
        const href = this.#href(hit);
        const left = { href: location.href, place: this.#place() };
        if (!this.#emit("wavetop-select", { hit, href })) click.preventDefault();
        if (!modal || click.ctrlKey || click.metaKey) return;
        // A hit on this very page loads nothing, so the dialog would stay in front of it.
        close();
        if (href !== left.href) this.#left = left;
      },
      retry: () => {
        // The site may have been deployed anew, so start from its manifest.
        this.#closeIndex();
        this.#search();
      },
      pickScorer: this.hasAttribute("scorer-picker") ? pickScorer : undefined,
      close: modal ? close : undefined,
    });
    this.#dialog = modal ? this.#dialogAround(this.#panel, wording) : undefined;
    this.#root.replaceChildren(
      this.#probe.element,
      ...(this.#dialog ? [this.#opener(wording), this.#dialog] : [this.#panel.element]),
    );
    this.#probe.measure();
    this.#panel.update();
  }

  #dialogAround(panel: Panel, wording: Wording): HTMLDialogElement {
    const dialog = html(
      "dialog",
      { part: "dialog", "aria-label": wording.say("search") },
      panel.element,
    );
    // The panel fills the dialog, so a press on the dialog itself is on its backdrop.
    dialog.addEventListener("mousedown", (event) => {
      if (event.target !== dialog) return;
      // The press would take the focus from where closing returns it.
      event.preventDefault();
      dialog.close();
    });
    return dialog;
  }

  #opener(wording: Wording): HTMLElement {
    const keys = /Mac|iPhone|iPad/.test(navigator.userAgent) ? "⌘ K" : "Ctrl K";
    return button(
      { part: "button", "aria-haspopup": "dialog", "aria-keyshortcuts": "Control+K Meta+K" },
      this.show.bind(this),
      icon("search"),
      html("span", {}, wording.say("search")),
      html("kbd", { "aria-hidden": "true", dir: "ltr" }, keys),
    );
  }
}
