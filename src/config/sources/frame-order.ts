/** A number with all its points, and the letter that it is joined to. */
const NUMBER = /([a-z]?)(\d+)((?:\.\d+)*)/gi;
/** More digits than any clock writes. */
const FRACTION_LENGTH = 24;

/** Whether the digits after the point count up. `numbers` has each with its letter, and a space after it. */
function isCounter(numbers: string): boolean {
  const hasLeadingZero = /\.0\d/.test(numbers);
  // A counter that is padded with zeros is never a single digit.
  if (hasLeadingZero && /\.\d /.test(numbers)) return false;
  // A fraction ends in zero only where all have the same length, and then both readings agree.
  if (/\.\d+0 |\.\d+\./.test(numbers)) return true;
  // As in v1.9 and take2.11, but t is for time.
  return !hasLeadingZero && /^[a-su-z]/i.test(numbers);
}

/**
 * Natural order: 2 before 10. Digits after a point are a fraction, so 100.05 is before 100.1, unless the names show
 * them to be a counter, as in v1.9 and v1.10. The first number of the names is judged by itself, and so is each further one.
 */
export function inFrameOrder(names: readonly string[]): string[] {
  const columns: string[] = [];
  for (const name of names) {
    for (const [i, [number]] of [...name.matchAll(NUMBER)].entries()) columns[i] = `${columns[i] ?? ""}${number} `;
  }
  const counters = columns.map(isCounter);
  const keyOf = (name: string, i = 0): string =>
    name.replace(NUMBER, (number, letter: string, whole: string, fraction: string) =>
      counters[i++] ? number : letter + whole + (fraction || ".").padEnd(FRACTION_LENGTH, "0"),
    );
  const { compare } = new Intl.Collator("en", { numeric: true });
  return names
    .map((name) => [keyOf(name), name])
    .sort(([a, first], [b, second]) => compare(a, b) || (first < second ? -1 : 1))
    .map(([, name]) => name);
}
