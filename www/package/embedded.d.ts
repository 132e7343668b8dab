/** Made by `www/tools/package.ts`. */
declare module "wavetop:embedded" {
  /** Loads each WebAssembly file, gzipped and in base64, by its name. */
  export const modules: Record<string, () => Promise<{ default: string }>>;
  /** The worker's script. */
  export const worker: string;
}
