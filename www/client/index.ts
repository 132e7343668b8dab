export { type ErrorCode, WavetopError } from "./error.ts";
export type * from "./types.ts";
