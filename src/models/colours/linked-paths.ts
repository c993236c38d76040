/**
 * The URIs to try for a file that a model names by its path. Exporters write the paths of their own computer, so the
 * file is also looked for by its name alone. `folder` is empty or ends in a slash.
 */
export function urisOfPath(path: string, folder = ""): string[] {
  if (/^(https?|data):/i.test(path)) return [path];
  const slashed = path.replaceAll("\\", "/").replaceAll("?", "%3F");
  const beside = `${folder || "./"}${slashed.slice(slashed.lastIndexOf("/") + 1)}`;
  if (/^([a-z]:|\/\/|file:)/i.test(slashed)) return [beside];
  return slashed.startsWith("/") ? [beside, slashed] : [`${folder || "./"}${slashed}`, beside];
}

export function unquote(text: string): string {
  return /^"(.*)"$/s.exec(text)?.[1] ?? text;
}
