/** Copies options onto a component's public fields. A misspelt one would otherwise pass unnoticed. */
export function applyOptions(owner: string, component: object, options: object): void {
  for (const [key, value] of Object.entries(options)) {
    if (!Object.hasOwn(component, key)) throw new TypeError(`${owner} has no option "${key}".`);
    if (value !== undefined) Object.assign(component, { [key]: value });
  }
}
