/** Made by `pack.ts`. */
declare module "wavetop:embedded" {
  /** Loads the script's WebAssembly module, packed and in base64. */
  export function load(): Promise<{ default: string }>;
  /** The worker's script. */
  export const worker: string;
}
