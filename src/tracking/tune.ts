const table: Record<string, number> = (globalThis as { TUNE?: Record<string, number> }).TUNE ?? {};
export const T = (name: string, value: number): number => table[name] ?? value;
export const log = (globalThis as { LOG?: (...a: unknown[]) => void }).LOG;
