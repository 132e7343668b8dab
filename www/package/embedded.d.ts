/** Made by `www/tools/package.ts`. */
declare module "wavetop:embedded" {
  /** Loads `wavetop.wasm.bin`, in base64. */
  export function loadEngine(): Promise<{ default: string }>;
  /** The worker's script. */
  export const worker: string;
}
