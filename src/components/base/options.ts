/** Copies options onto a component's fields of the same names. A misspelt one would otherwise pass unnoticed. */
export function applyOptions<Options extends object>(
  owner: string,
  component: object,
  options: Options,
  declared: readonly (keyof Options)[],
): void {
  for (const [key, value] of Object.entries(options)) {
    if (!declared.includes(key as keyof Options)) throw new TypeError(`${owner} has no option "${key}".`);
    if (value !== undefined) Object.assign(component, { [key]: value });
  }
}
