/** What went wrong. */
export type ErrorCode =
  /** The query cannot be run. */
  | "query"
  /** The ranking formula is malformed or gave no finite score. */
  | "formula"
  /** An option or argument is unknown or out of range. */
  | "option"
  /** The call passed a limit on size, time or memory. */
  | "limit"
  /** The index, or this browser, lacks what the call needs. */
  | "unsupported"
  /** The index is cut short or altered. */
  | "damaged"
  /** The index or the runtime is of another release. */
  | "version"
  /** A file of the index or the runtime is not where it should be. */
  | "not-found"
  /** A request failed, and so did its retries. */
  | "network"
  /** The page's Content-Security-Policy forbids WebAssembly. */
  | "csp"
  /** A file could not be read or stored. */
  | "io"
  /** The server stopped the search. */
  | "interrupted"
  /** The index was closed. */
  | "closed";

/** The reason for every rejection but an abort. */
export class WavetopError extends Error {
  override readonly name = "WavetopError";
  readonly code: ErrorCode;
  /** For a formula: where the fault is, in characters from 0. */
  readonly position: number | undefined;

  constructor(code: ErrorCode, message: string, position?: number) {
    super(message);
    this.code = code;
    this.position = position;
  }
}
